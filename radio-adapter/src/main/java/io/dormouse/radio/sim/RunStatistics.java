package io.dormouse.radio.sim;

import io.dormouse.config.scenario.Scenario;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** The measurements of a run, between the warm-up and the end. No node or gateway sees them. */
final class RunStatistics {
  final long end;

  private final Scenario scenario;
  private final EventQueue eventQueue;
  private final long start;
  private final Latencies latencies;
  private final Latencies criticalLatencies;
  private List<RadioUsage> atStart = List.of();
  private List<RadioUsage> atEnd = List.of();
  private long taken;
  private long arrivedInTime;
  private long controlFrames;

  RunStatistics(Scenario scenario, EventQueue eventQueue, long end) {
    this.scenario = scenario;
    this.eventQueue = eventQueue;
    this.end = end;
    start = scenario.warmup().toNanos();
    latencies = new Latencies(end == EventQueue.NEVER);
    criticalLatencies = new Latencies(end == EventQueue.NEVER);
  }

  /** Has the radios' meters, by node, read as the measurement starts and ends. */
  void meter(Supplier<List<RadioUsage>> usages) {
    eventQueue.at(start, () -> atStart = usages.get());
    if (end != EventQueue.NEVER) {
      eventQueue.at(end, () -> atEnd = usages.get());
    }
  }

  /** The part of a radio's usage so far that is measured. */
  RadioUsage measured(int node, Supplier<RadioUsage> soFar) {
    RadioUsage last = atEnd.isEmpty() ? soFar.get() : atEnd.get(node);
    return last.since(atStart.isEmpty() ? last : atStart.get(node));
  }

  Sample onTaken(boolean critical) {
    if (measuring()) {
      taken++;
    }
    return new Sample(eventQueue.nanos(), critical);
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
      long latency = eventQueue.nanos() - sample.takenAt;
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

  Results results(Engine engine) {
    List<NodeTruth> nodes = engine.truths();
    boolean sinkCounts = scenario.sink() == Scenario.Sink.SLEEPS;
    double seconds = (Math.min(end, eventQueue.nanos()) - start) / 1e9;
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
        IntStream.range(1, nodes.size())
            .filter(node -> !engine.wasKilled(node))
            .mapToDouble(node -> nodes.get(node).lifetimeDays())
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

  private boolean measuring() {
    return eventQueue.nanos() >= start && eventQueue.nanos() < end;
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
