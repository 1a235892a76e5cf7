package io.dormouse.gateway.staged;

import io.dormouse.analytics.internal.silence.Silence;
import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.Node;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.Traffic;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Looks for signs that a wave has hurt the nodes that depend on it. */
final class RegressionCheck {

  /** The median of fewer readings is too easily chance. */
  private static final int LEAST_ARRIVALS = 3;

  /** Latencies this close are the same to anyone, however large their ratio. */
  private static final Duration NOISE = Duration.ofMillis(250);

  private final Map<NodeId, Traffic> atStart = new HashMap<>();
  private final Map<NodeId, Traffic> atFirstArrival = new HashMap<>();
  private final Supplier<Instant> since;
  private final double latencyTolerance;

  /** Counts what happens from now on. {@code since} tells that moment, even after a clock step. */
  RegressionCheck(Collection<Node> watched, Supplier<Instant> since, double latencyTolerance) {
    watched.forEach(node -> atStart.put(node.id(), node.traffic()));
    this.since = since;
    this.latencyTolerance = latencyTolerance;
  }

  Optional<String> find(List<ServiceBefore> baselines, Map<NodeId, Node> nodes, Instant now) {
    long lost = 0;
    long sent = 0;
    double usuallyLost = 0;
    for (ServiceBefore baseline : baselines) {
      Node node = nodes.get(baseline.node());
      if (node == null) {
        continue;
      }
      Instant quietFrom = Collections.max(List.of(node.lastHeard(), since.get()));
      if (Silence.isMissing(node, Duration.between(quietFrom, now))) {
        return Optional.of("node " + node.id() + " fell silent");
      }
      Optional<String> slower = slower(baseline, node);
      if (slower.isPresent()) {
        return slower;
      }
      Traffic before = countedFrom(node);
      long ownLost = node.traffic().lost() - before.lost();
      long ownSent = ownLost + node.traffic().delivered() - before.delivered();
      lost += ownLost;
      sent += ownSent;
      usuallyLost += ownSent * Math.max(baseline.loss(), 1 - node.targets().delivery());
    }
    // Losses are roughly Poisson, so three standard deviations keep a lossy site's luck out of it.
    return lost > usuallyLost + 3 * Math.sqrt(usuallyLost) + 1
        ? Optional.of("delivery worsened: " + lost + " of " + sent + " readings were lost")
        : Optional.empty();
  }

  /**
   * Whether enough has been heard from a node to judge it. One whose readings are too rare to wait
   * for, or have stopped, need only show that it is alive.
   */
  boolean canJudge(Node node, Duration longestWait) {
    boolean frequent =
        node.traffic()
            .meanInterval()
            .filter(gap -> gap.multipliedBy(LEAST_ARRIVALS).compareTo(longestWait) <= 0)
            .isPresent();
    return (frequent && node.traffic().flowsAt(node.lastHeard(), longestWait))
        ? latencies(node).size() >= LEAST_ARRIVALS
        : node.lastHeard().isAfter(since.get());
  }

  /** The gap before a node's first reading may be older than the wave, as after a restart. */
  private Traffic countedFrom(Node node) {
    if (node.traffic().delivered() > atStart.getOrDefault(node.id(), Traffic.NONE).delivered()) {
      atFirstArrival.putIfAbsent(node.id(), node.traffic());
    }
    return atFirstArrival.getOrDefault(node.id(), node.traffic());
  }

  /** Shortest first. */
  private List<Duration> latencies(Node node) {
    Instant start = since.get();
    return node.traffic().recent().stream()
        .filter(arrival -> arrival.takenAt().isAfter(start))
        .map(Traffic.Arrival::latency)
        .sorted()
        .toList();
  }

  private Optional<String> slower(ServiceBefore baseline, Node node) {
    List<Duration> latencies = latencies(node);
    if (latencies.size() < LEAST_ARRIVALS) {
      return Optional.empty();
    }
    Duration median = latencies.get((latencies.size() - 1) / 2);
    Duration limit = limit(baseline.latencyP95(), node.targets().latencyP95());
    return median.compareTo(limit) <= 0
        ? Optional.empty()
        : Optional.of(
            "latency worsened: node %s takes %s, and the limit is %s"
                .formatted(node.id(), Durations.describe(median), Durations.describe(limit)));
  }

  /** The tolerated growth, but never beyond a target that was being met. */
  private Duration limit(@Nullable Duration before, Duration target) {
    if (before == null) {
      return target;
    }
    Duration tolerated =
        Durations.ofSeconds(Durations.seconds(before) * (1 + latencyTolerance)).plus(NOISE);
    return before.compareTo(target) <= 0 ? Durations.min(tolerated, target) : tolerated;
  }
}
