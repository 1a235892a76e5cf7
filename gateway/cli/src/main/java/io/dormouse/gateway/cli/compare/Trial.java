package io.dormouse.gateway.cli.compare;

import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.analytics.model.Range;
import io.dormouse.analytics.model.Targets;
import io.dormouse.analytics.rule.Policies;
import io.dormouse.config.BadInputException;
import io.dormouse.config.scenario.Scenario;
import io.dormouse.config.schema.Schema;
import io.dormouse.config.settings.LimitsSection;
import io.dormouse.config.settings.RulesSection;
import io.dormouse.config.settings.Settings;
import io.dormouse.gateway.internal.Internal;
import io.dormouse.gateway.json.Json;
import io.dormouse.gateway.simulation.ClosedLoop;
import io.dormouse.radio.sim.Cause;
import io.dormouse.radio.sim.NodeTruth;
import io.dormouse.radio.sim.Results;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** One closed-loop run of a policy on a scenario. */
public final class Trial {
  /** Plain S-MAC: the field alone, with no reports or commands. */
  private static final String NONE = "none";

  private static final Range<Double> LOADS = new Range<>(0.001, 1000.0);

  private final Scenario scenario;
  private final Settings settings;
  private final String policy;
  private final double load;
  private final long seed;

  /**
   * Checks everything, so that a mistake shows before any run starts.
   *
   * @param site only its rules and limits count
   * @param load multiplies the scenario's traffic
   */
  public Trial(Scenario scenario, Settings site, String policy, double load, long seed) {
    if (!policies(site).contains(policy)) {
      throw new BadInputException(
          "no policy is named '" + policy + "'; choose from " + policies(site));
    }
    if (!LOADS.contains(load)) {
      throw new BadInputException("expected a load from " + LOADS + ", but got " + load);
    }
    boolean none = policy.equals(NONE);
    try {
      this.scenario = scenario.withLoad(load).withControl(scenario.control() && !none);
    } catch (IllegalArgumentException e) {
      throw new BadInputException("at a load of " + load + ", " + e.getMessage());
    }
    String sections =
        "rules: %s%nlimits: %s"
            .formatted(
                Json.write(Schema.of(RulesSection.class).toPlain(site.rules())),
                Json.write(Schema.of(LimitsSection.class).toPlain(site.limits())));
    this.settings = ClosedLoop.settings(scenario, none ? "fixed" : policy, sections);
    this.policy = policy;
    this.load = load;
    this.seed = seed;
  }

  private Trial(Trial like, String policy, Scenario scenario) {
    this.scenario = scenario;
    this.policy = policy;
    settings = like.settings;
    load = like.load;
    seed = like.seed;
  }

  /** The names that a trial takes under these settings, the baseline first. */
  public static List<String> policies(Settings site) {
    List<String> names = new ArrayList<>(List.of(NONE));
    names.addAll(Policies.NAMES);
    if (!site.rules().custom().isEmpty()) {
      names.add(RulesSection.CUSTOM);
    }
    return names;
  }

  public Outcome run() {
    return run(new ClosedLoop(scenario, settings, seed));
  }

  /** The same run with the firmware of a checkout, on ns-3. */
  @Internal
  public Outcome runOnNs3(Path checkout) {
    ClosedLoop loop = new ClosedLoop(scenario, settings, seed, checkout);
    try {
      return run(loop);
    } finally {
      loop.field().close();
    }
  }

  private Outcome run(ClosedLoop loop) {
    Optional<Duration> unification = new UnificationTimer(loop).runUntil(scenario.duration());
    Results results = loop.finish();
    Map<Metric, Number> measured = new EnumMap<>(Metric.class);
    measured.put(Metric.DELIVERY, results.delivery());
    measured.put(Metric.THROUGHPUT, results.throughputPps());
    if (results.delivered() > 0) {
      measured.put(Metric.LATENCY_MEAN, Durations.seconds(results.latencyMean()));
      measured.put(Metric.LATENCY_P95, Durations.seconds(results.latencyP95()));
    }
    Optional.ofNullable(results.criticalLatencyMean())
        .ifPresent(latency -> measured.put(Metric.LATENCY_CRITICAL, Durations.seconds(latency)));
    measured.put(Metric.POWER, results.powerMeanMw());
    if (Double.isFinite(results.lifetimeDays())) {
      measured.put(Metric.LIFETIME, results.lifetimeDays());
    }
    if (Double.isFinite(floorDays(results))) {
      measured.put(Metric.FLOOR, floorDays(results));
    }
    measured.put(Metric.DUTY, duty().percent());
    measured.put(Metric.CONTROL_SHARE, results.energyShare(Cause.CONTROL));
    measured.put(Metric.SCHEDULES, results.schedules());
    unification.ifPresent(time -> measured.put(Metric.UNIFICATION, Durations.seconds(time)));
    measured.put(Metric.CONTROL_FRAMES, results.controlFrames());
    return new Outcome(
        this,
        measured,
        results.nodes().stream()
            .map(
                node ->
                    new Outcome.Place(
                        node.id(), node.x(), node.y(), node.parent(), node.lifetimeDays()))
            .toList());
  }

  /** The same site, load and seed without reports or commands. */
  Trial plain() {
    return new Trial(this, NONE, scenario.withControl(false));
  }

  Trial from(DutyCycle duty) {
    return new Trial(this, policy, scenario.withDuty(duty));
  }

  DutyCycle duty() {
    return scenario.mac().duty();
  }

  Targets targets() {
    return scenario.targets();
  }

  Draw draw() {
    return new Draw(load, seed);
  }

  /** What all policies meet alike. */
  record Draw(double load, long seed) {}

  /** The lifetime if nodes spent nothing but their sleep current and the exchanges of readings. */
  private static double floorDays(Results results) {
    double days = Double.POSITIVE_INFINITY;
    for (NodeTruth node : results.nodes()) {
      double all = node.joules().values().stream().mapToDouble(Double::doubleValue).sum();
      double unavoidable =
          node.joules().getOrDefault(Cause.SLEEP, 0.0)
              + node.joules().getOrDefault(Cause.DATA, 0.0);
      if (node.alive() && unavoidable > 0) {
        days = Math.min(days, node.lifetimeDays() * all / unavoidable);
      }
    }
    return days;
  }

  String policy() {
    return policy;
  }

  double load() {
    return load;
  }

  long seed() {
    return seed;
  }

  @Override
  public String toString() {
    return policy + " at load " + load + " with seed " + seed;
  }
}
