package io.dormouse.radio.sim;

import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a run measured after its warm-up. Latencies are zero if no reading arrived.
 *
 * @param delivered those of the readings taken that have reached the sink, each counted once
 * @param throughputPps readings that reached the sink before the end, per second
 * @param criticalLatencyMean null if no critical reading arrived
 * @param powerMeanMw over all nodes, less a sink that is always on
 * @param lifetimeDays until the first battery is empty, at each node's measured power
 * @param schedules the distinct ones that live nodes follow
 * @param controlFrames hops made by reports, commands, polls and schedule updates
 * @param nodes by number, so the sink is the first
 */
public record Results(
    long readings,
    long delivered,
    double throughputPps,
    Duration latencyMean,
    Duration latencyP95,
    @Nullable Duration criticalLatencyMean,
    double powerMeanMw,
    double lifetimeDays,
    int schedules,
    long controlFrames,
    List<NodeTruth> nodes) {

  public Results {
    nodes = List.copyOf(nodes);
  }

  /** From 0 to 1; 1 if there was nothing to deliver. */
  public double delivery() {
    return readings == 0 ? 1 : delivered / (double) readings;
  }

  /** The share of the batteries' spent energy that went to one cause. */
  public double energyShare(Cause cause) {
    double all = Arrays.stream(Cause.values()).mapToDouble(this::joules).sum();
    return all == 0 ? 0 : joules(cause) / all;
  }

  private double joules(Cause cause) {
    return nodes.stream().skip(1).mapToDouble(node -> node.joules().getOrDefault(cause, 0.0)).sum();
  }
}
