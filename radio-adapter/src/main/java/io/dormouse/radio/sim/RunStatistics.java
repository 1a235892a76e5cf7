package io.dormouse.radio.sim;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.config.scenario.Scenario;
import java.time.Duration;
import java.util.List;

/** The measurements of a run, between the warm-up and the end. No node or gateway sees them. */
final class RunStatistics {
  final long end;

  private final Site site;
  private final long start;
  private final Latencies latencies;
  private final Latencies criticalLatencies;
  private List<RadioUsage> atStart = List.of();
  private List<RadioUsage> atEnd = List.of();
  private long taken;
  private long arrivedInTime;
  private long controlFrames;

  RunStatistics(Site site, long end) {
    this.site = site;
    this.end = end;
    start = site.scenario.warmup().toNanos();
    latencies = new Latencies(end == EventQueue.NEVER);
    criticalLatencies = new Latencies(end == EventQueue.NEVER);
    site.eventQueue.at(start, () -> atStart = usages());
    if (end != EventQueue.NEVER) {
      site.eventQueue.at(end, () -> atEnd = usages());
    }
  }

  Sample onTaken(boolean critical) {
    if (measuring()) {
      taken++;
    }
    return new Sample(site.eventQueue.nanos(), critical);
  }

  void onArrival(Sample sample) {
    if (sample.arrived) {
      return;
    }
    sample.arrived = true;
    if (measuring()) {
      arrivedInTime++;
    }
    if (sample.takenAt >= start) {
      long latency = site.eventQueue.nanos() - sample.takenAt;
      latencies.add(latency);
      if (sample.critical) {
        criticalLatencies.add(latency);
      }
    }
  }

  void onControlFrame() {
    if (measuring()) {
      controlFrames++;
    }
  }

  Results results() {
    List<NodeTruth> nodes = site.motes.stream().map(this::truth).toList();
    boolean sinkCounts = site.scenario.sink() == Scenario.Sink.SLEEPS;
    double seconds = (Math.min(end, site.eventQueue.nanos()) - start) / 1e9;
    return new Results(
        taken,
        latencies.count(),
        seconds > 0 ? arrivedInTime / seconds : 0,
        latencies.mean(),
        latencies.p95(),
        criticalLatencies.count() == 0 ? null : criticalLatencies.mean(),
        nodes.stream()
            .skip(sinkCounts ? 0 : 1)
            .mapToDouble(NodeTruth::powerMw)
            .filter(mw -> mw > 0)
            .average()
            .orElse(0),
        site.sensors().stream()
            .filter(mote -> !mote.dead() || mote.battery.isEmpty())
            .mapToDouble(mote -> nodes.get(mote.id).lifetimeDays())
            .min()
            .orElse(Double.POSITIVE_INFINITY),
        (int)
            nodes.stream()
                .filter(NodeTruth::alive)
                .flatMap(node -> node.schedules().stream())
                .distinct()
                .count(),
        controlFrames,
        nodes);
  }

  NodeTruth truth(Mote mote) {
    RadioUsage last = atEnd.isEmpty() ? mote.meter.usage() : atEnd.get(mote.id);
    RadioUsage measured = last.since(atStart.isEmpty() ? last : atStart.get(mote.id));
    Placement.Point position = site.placement.position(mote.id);
    NeighbourLink parent = mote.parent;
    return new NodeTruth(
        mote.address,
        position.x(),
        position.y(),
        mote.alive,
        mote.alive && Routes.cutOff(mote),
        parent == null ? null : parent.to.address,
        parent == null ? 0 : mote.hops,
        mote.macSettings.settings(),
        mote.schedules.followed().stream().map(s -> NodeId.ofShort(s.synchronizer())).toList(),
        Duration.ofNanos(mote.clock.aheadAt(mote.now())),
        mote.queues.upward.size(),
        mote.battery.charge(),
        measured.meanMw(),
        mote.battery.lifetimeDays(measured.meanMw()),
        measured.joulesBy());
  }

  private boolean measuring() {
    return site.eventQueue.nanos() >= start && site.eventQueue.nanos() < end;
  }

  private List<RadioUsage> usages() {
    return site.motes.stream().map(mote -> mote.meter.usage()).toList();
  }

  /** One reading on its way. Copies of it, after a lost ACK and a change of parent, share this. */
  static final class Sample {
    private final long takenAt;
    private final boolean critical;
    private boolean arrived;

    private Sample(long takenAt, boolean critical) {
      this.takenAt = takenAt;
      this.critical = critical;
    }
  }
}
