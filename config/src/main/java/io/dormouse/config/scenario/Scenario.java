package io.dormouse.config.scenario;

import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.analytics.model.Targets;
import java.time.Duration;
import java.util.List;

/**
 * A simulated site and one run on it.
 *
 * @param duration of the whole run, the warm-up included
 * @param warmup the start of the run, which is not measured
 * @param control whether nodes speak the field protocol; without it only plain readings travel
 * @param bootSpread nodes boot at random within it; zero boots them together, on one schedule
 * @param linkLoss the share of frames that each link loses on a quiet channel, from 0 to 1
 */
public record Scenario(
    Duration duration,
    Duration warmup,
    RadioProfile radio,
    Sink sink,
    boolean control,
    double batteryJoules,
    List<OddBattery> batteries,
    Duration bootSpread,
    Topology topology,
    double linkLoss,
    Mac mac,
    List<Flow> traffic,
    List<Incident> incidents,
    Targets targets) {

  public Scenario {
    batteries = List.copyOf(batteries);
    traffic = List.copyOf(traffic);
    incidents = List.copyOf(incidents);
    Require.notNegative(warmup, "warmup");
    Require.that(duration.compareTo(warmup) > 0, "duration must be longer than warmup");
    Require.positive(batteryJoules, "battery");
    Require.notNegative(bootSpread, "spread");
    Require.share(linkLoss, "link-loss");
    int nodes = topology.nodes();
    batteries.forEach(battery -> check(battery.nodes(), nodes));
    traffic.forEach(flow -> check(flow.from(), nodes));
    incidents.forEach(incident -> check(incident.nodes(), nodes));
  }

  /** Starts from an idle hour on CC2420 radios at 2 %, around a sink that is always on. */
  public static Builder on(Topology topology) {
    return new Builder(topology);
  }

  public Builder toBuilder() {
    return on(topology)
        .duration(duration)
        .warmup(warmup)
        .radio(radio)
        .sink(sink)
        .control(control)
        .batteryJoules(batteryJoules)
        .batteries(batteries)
        .bootSpread(bootSpread)
        .linkLoss(linkLoss)
        .mac(mac)
        .traffic(traffic)
        .incidents(incidents)
        .targets(targets);
  }

  public Scenario withDuty(DutyCycle duty) {
    return toBuilder().duty(duty).build();
  }

  public Scenario withControl(boolean on) {
    return toBuilder().control(on).build();
  }

  /** The same site with every flow {@code factor} times as fast. */
  public Scenario withLoad(double factor) {
    Require.positive(factor, "load");
    List<Flow> scaled =
        traffic.stream()
            .map(
                flow ->
                    flow.withEvery(Durations.ofSeconds(Durations.seconds(flow.every()) / factor)))
            .toList();
    return toBuilder().traffic(scaled).build();
  }

  private static void check(Selection selection, int nodes) {
    if (selection instanceof Selection.Listed listed) {
      for (int node : listed.nodes()) {
        Require.that(
            node >= 1 && node < nodes,
            "node "
                + node
                + " cannot be named: the nodes are 1 to "
                + (nodes - 1)
                + ", and 0 is the sink");
      }
    }
  }

  /** Whether the sink keeps a sleep schedule. It is mains-powered either way. */
  public enum Sink {
    SLEEPS,
    ALWAYS_ON
  }

  /** Sets a scenario's parts by name. */
  public static final class Builder {
    private Topology topology;
    private Duration duration = Duration.ofHours(1);
    private Duration warmup = Duration.ZERO;
    private RadioProfile radio = RadioProfile.CC2420;
    private Sink sink = Sink.ALWAYS_ON;
    private boolean control = true;
    private double batteryJoules = 27_000;
    private List<OddBattery> batteries = List.of();
    private Duration bootSpread = Duration.ZERO;
    private double linkLoss;
    private Mac mac = Mac.at(DutyCycle.ofPercent(2));
    private List<Flow> traffic = List.of();
    private List<Incident> incidents = List.of();
    private Targets targets = Targets.DEFAULT;

    private Builder(Topology topology) {
      this.topology = topology;
    }

    public Builder topology(Topology topology) {
      this.topology = topology;
      return this;
    }

    public Builder duration(Duration duration) {
      this.duration = duration;
      return this;
    }

    public Builder warmup(Duration warmup) {
      this.warmup = warmup;
      return this;
    }

    public Builder radio(RadioProfile radio) {
      this.radio = radio;
      return this;
    }

    public Builder sink(Sink sink) {
      this.sink = sink;
      return this;
    }

    public Builder control(boolean control) {
      this.control = control;
      return this;
    }

    public Builder batteryJoules(double batteryJoules) {
      this.batteryJoules = batteryJoules;
      return this;
    }

    public Builder batteries(List<OddBattery> batteries) {
      this.batteries = batteries;
      return this;
    }

    public Builder bootSpread(Duration bootSpread) {
      this.bootSpread = bootSpread;
      return this;
    }

    public Builder linkLoss(double linkLoss) {
      this.linkLoss = linkLoss;
      return this;
    }

    public Builder mac(Mac mac) {
      this.mac = mac;
      return this;
    }

    public Builder incidents(List<Incident> incidents) {
      this.incidents = incidents;
      return this;
    }

    public Builder targets(Targets targets) {
      this.targets = targets;
      return this;
    }

    public Builder traffic(List<Flow> traffic) {
      this.traffic = traffic;
      return this;
    }

    public Builder traffic(Flow... flows) {
      return traffic(List.of(flows));
    }

    public Builder duty(DutyCycle duty) {
      return mac(new Mac(duty, mac.dataWindow(), mac.syncWindow(), mac.reportPeriod()));
    }

    public Scenario build() {
      return new Scenario(
          duration,
          warmup,
          radio,
          sink,
          control,
          batteryJoules,
          batteries,
          bootSpread,
          topology,
          linkLoss,
          mac,
          traffic,
          incidents,
          targets);
    }
  }
}
