package io.dormouse.gateway.simulation;

import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.Fleet;
import io.dormouse.config.scenario.Scenario;
import io.dormouse.config.settings.Settings;
import io.dormouse.gateway.internal.Internal;
import io.dormouse.gateway.journal.Entry;
import io.dormouse.gateway.json.Json;
import io.dormouse.gateway.loop.ControlLoop;
import io.dormouse.gateway.radios.RadioStack;
import io.dormouse.radio.Coordinator;
import io.dormouse.radio.field.SiteKey;
import io.dormouse.radio.sim.Results;
import io.dormouse.radio.sim.SimulatedField;
import io.dormouse.radio.time.VirtualScheduler;
import io.dormouse.radio.xbee.VirtualXBee;
import io.dormouse.radio.xbee.XBeeCoordinator;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The real loop and a simulated field, joined by the bytes of a virtual XBee and run in virtual
 * time. Of the scenario, the loop is told the targets and nothing else.
 */
public final class ClosedLoop {
  /** Any key would do; a fixed one keeps runs repeatable byte for byte. */
  private static final SiteKey KEY = SiteKey.parse("00".repeat(16));

  private static final String RADIO = "simulated";
  private static final Duration DRAIN_STEP = Duration.ofSeconds(10);

  private final VirtualScheduler scheduler = new VirtualScheduler();
  private final List<Consumer<Entry>> listeners = new ArrayList<>();
  private final MemoryRecorder recorder =
      new MemoryRecorder(entry -> listeners.forEach(listener -> listener.accept(entry)));
  private final Scenario scenario;
  private final Settings settings;
  private final SimulatedField field;
  private ControlLoop loop;
  private RunScheduler run;

  /** With the gateway's default settings. */
  public ClosedLoop(Scenario scenario, String policy, long seed) {
    this(scenario, settings(scenario, policy, ""), seed);
  }

  public ClosedLoop(Scenario scenario, Settings settings, long seed) {
    this(scenario, settings, seed, null);
  }

  /**
   * @param ns3Checkout a checkout whose firmware is to run on ns-3, until the field is closed; null
   *     for the built-in simulator
   */
  @Internal
  public ClosedLoop(Scenario scenario, Settings settings, long seed, @Nullable Path ns3Checkout) {
    this.scenario = scenario;
    this.settings = settings;
    field =
        ns3Checkout == null
            ? new SimulatedField(scenario, seed, scheduler, KEY)
            : SimulatedField.onNs3(scenario, seed, scheduler, KEY, ns3Checkout);
    run = new RunScheduler(scheduler);
    loop = boot();
    field.start();
  }

  /**
   * Settings that apply a policy to a scenario's targets.
   *
   * @param more further top-level sections, as YAML
   */
  public static Settings settings(Scenario scenario, String policy, String more) {
    return Settings.parse(
        """
        radios: [{type: simulated}]
        control: {policy: %s, mode: apply}
        targets: {latency-p95: %dms, delivery: %s%%}
        %s
        """
            .formatted(
                Json.write(policy),
                scenario.targets().latencyP95().toMillis(),
                BigDecimal.valueOf(scenario.targets().delivery()).movePointRight(2).toPlainString(),
                more));
  }

  /** Adds a listener for all that the gateway would write to its journal. */
  public void onEntry(Consumer<Entry> listener) {
    listeners.add(listener);
  }

  public void advance(Duration duration) {
    scheduler.advance(duration);
  }

  public Duration elapsed() {
    return scheduler.uptime();
  }

  /** Runs to the end of the scenario, and on until the queues have drained. */
  public Results finish() {
    advance(Durations.max(Duration.ZERO, scenario.duration().minus(elapsed())));
    while (!field.drained()) {
      advance(DRAIN_STEP);
    }
    return field.results();
  }

  /** Kills the gateway, and after a while starts it from what it had stored. */
  public void restartGateway(Duration downtime) {
    run.kill();
    field.attach((neighbour, rssiDbm, payload) -> {});
    advance(downtime);
    run = new RunScheduler(scheduler);
    loop = boot();
  }

  /** The ground truth. */
  public SimulatedField field() {
    return field;
  }

  /** The gateway, until its next restart. */
  public ControlLoop loop() {
    return loop;
  }

  /** What the gateway believes. */
  public Fleet fleet() {
    return loop.parts().snapshots().of(RADIO);
  }

  private ControlLoop boot() {
    ControlLoop booted = new ControlLoop(settings, run, recorder, Runnable::run);
    // Without control traffic there is nothing to hear or tune, and the field is measured alone.
    if (scenario.control()) {
      Coordinator xbee = new XBeeCoordinator(new VirtualXBee(run, field), run);
      booted.attach(
          RADIO,
          new RadioStack(xbee, KEY, recorder.state("field"), recorder.state("stock"), booted));
    }
    return booted;
  }
}
