package io.dormouse.config.scenario;

import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.config.schema.Blueprint;
import io.dormouse.config.schema.Setting;
import io.dormouse.config.schema.Unit;
import io.dormouse.config.settings.TargetSettings;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The top level of a scenario file. */
record ScenarioFile(
    @Setting(doc = "The version of this file's format.", byDefault = "1", choices = "1")
        String version,
    @Setting(doc = "The whole run, with its warm-up.", byDefault = "1h", min = "1s", max = "3650d")
        Duration duration,
    @Setting(doc = "The start of the run, which is not measured.", byDefault = "0s")
        Duration warmup,
    @Setting(
            doc = "A profile of timing and power, by name or spelled out.",
            byDefault = "cc2420",
            allowed = "ns2-smac, cc2420 or nrf52840")
        RadioSection radio,
    @Setting(doc = "Whether the sink sleeps. It is on mains either way.", byDefault = "always-on")
        Scenario.Sink sink,
    @Setting(doc = "Whether reports and commands travel at all.", byDefault = "true")
        boolean control,
    @Setting(doc = "A full battery.", unit = Unit.JOULES, byDefault = "27kJ", min = "1mJ")
        double battery,
    @Setting(doc = "Batteries that differ. Of two entries for a node, the later holds.")
        List<BatteryItem> batteries,
    @Setting(
            doc = "Nodes that boot together share one schedule; spread out, they form clusters.",
            byDefault = "together",
            allowed = "together")
        Boot boot,
    @Setting(doc = "Where the nodes stand. Node 0 is the sink.") TopologySection topology,
    @Setting(
            doc = "The share of frames that each link loses on a quiet channel.",
            unit = Unit.PERCENT,
            byDefault = "0%",
            min = "0%",
            max = "100%")
        double linkLoss,
    @Setting(doc = "The settings that every node is built with.") MacSection mac,
    @Setting(doc = "The readings that nodes send to the sink.") List<FlowItem> traffic,
    @Setting(doc = "Nodes that stop for good.") List<MomentItem> deaths,
    @Setting(doc = "Nodes that are switched on late.") List<MomentItem> joins,
    @Setting(doc = "Periods of further loss.") List<InterferenceItem> interference,
    @Setting(doc = "The service that the site needs.") TargetSettings targets)
    implements Blueprint<Scenario> {

  @Override
  public Scenario build() {
    List<Incident> incidents = new ArrayList<>();
    deaths.forEach(death -> incidents.add(new Incident.Death(death.build(), death.at())));
    joins.forEach(join -> incidents.add(new Incident.Join(join.build(), join.at())));
    interference.forEach(item -> incidents.add(item.build()));
    return Scenario.on(topology.build())
        .duration(duration)
        .warmup(warmup)
        .radio(radio.build())
        .sink(sink)
        .control(control)
        .batteryJoules(battery)
        .batteries(batteries.stream().map(BatteryItem::build).toList())
        .bootSpread(boot.spread())
        .linkLoss(linkLoss)
        .mac(
            new Mac(
                mac.duty(), mac.contentionWindow(), mac.syncContentionWindow(), mac.reportPeriod()))
        .traffic(traffic.stream().map(FlowItem::build).toList())
        .incidents(incidents)
        .targets(targets.toTargets())
        .build();
  }

  private static Period period(List<Duration> between) {
    Require.that(
        between.isEmpty() || between.size() == 2,
        "between takes a start and an end, such as [1h, 2h]");
    return between.isEmpty() ? Period.ALWAYS : new Period(between.get(0), between.get(1));
  }

  record Boot(@Setting(doc = "Nodes boot at random within this time.") Duration spread) {
    public static Boot parse(String text) {
      Require.that(text.equalsIgnoreCase("together"), "or write {spread: 10min}");
      return new Boot(Duration.ZERO);
    }
  }

  record MacSection(
      @Setting(doc = "The share of time spent listening.", byDefault = "2%") DutyCycle duty,
      @Setting(
              doc = "The largest backoff before an RTS, in slots.",
              byDefault = "" + Mac.DATA_WINDOW,
              min = "1",
              max = "1023")
          int contentionWindow,
      @Setting(
              doc = "The largest backoff before a SYNC, in slots.",
              byDefault = "" + Mac.SYNC_WINDOW,
              min = "1",
              max = "1023")
          int syncContentionWindow,
      @Setting(
              doc = "The longest wait between two reports while something is changing.",
              byDefault = "1min",
              min = "1s",
              max = "1d")
          Duration reportPeriod) {}

  record FlowItem(
      @Setting(doc = "The sources.", allowed = NodeSelector.ALLOWED, required = true)
          List<NodeSelector> from,
      @Setting(doc = "The interval at each source, or its mean.", min = "1ms") Duration every,
      @Setting(doc = "A start and an end. Without them, the whole run.") List<Duration> between,
      @Setting(doc = "Even intervals, or a Poisson process.", byDefault = "periodic")
          Flow.Arrivals arrivals,
      @Setting(
              doc = "The share of readings that are marked critical.",
              unit = Unit.PERCENT,
              byDefault = "0%",
              min = "0%",
              max = "100%")
          double critical)
      implements Blueprint<Flow> {
    @Override
    public Flow build() {
      return new Flow(NodeSelector.union(from), every, period(between), arrivals, critical);
    }
  }

  record BatteryItem(
      @Setting(doc = "Whose batteries.", allowed = NodeSelector.ALLOWED, required = true)
          List<NodeSelector> nodes,
      @Setting(doc = "Their capacity. Without it, a full one's.", unit = Unit.JOULES, min = "1mJ")
          @Nullable Double capacity,
      @Setting(
              doc = "What is left at the start.",
              unit = Unit.PERCENT,
              byDefault = "100%",
              min = "0%",
              max = "100%")
          double charge)
      implements Blueprint<OddBattery> {
    @Override
    public OddBattery build() {
      return new OddBattery(NodeSelector.union(nodes), capacity, charge);
    }
  }

  record MomentItem(
      @Setting(doc = "Which nodes.", allowed = NodeSelector.ALLOWED, required = true)
          List<NodeSelector> nodes,
      @Setting(doc = "When, counted from the start of the run.") Duration at)
      implements Blueprint<Selection> {
    @Override
    public Selection build() {
      return NodeSelector.union(nodes);
    }
  }

  record InterferenceItem(
      @Setting(doc = "The nodes that suffer it.", allowed = NodeSelector.ALLOWED, byDefault = "all")
          List<NodeSelector> nodes,
      @Setting(doc = "A start and an end. Without them, the whole run.") List<Duration> between,
      @Setting(
              doc = "The share of the frames that they hear or send which is lost.",
              unit = Unit.PERCENT,
              min = "0%",
              max = "100%")
          double loss)
      implements Blueprint<Incident> {
    @Override
    public Incident build() {
      return new Incident.Interference(NodeSelector.union(nodes), period(between), loss);
    }
  }
}
