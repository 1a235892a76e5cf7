package io.dormouse.analytics.auto;

import io.dormouse.analytics.model.Activity;
import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.Fleet;
import io.dormouse.analytics.model.Node;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.RadioTraits;
import io.dormouse.analytics.model.Report;
import io.dormouse.analytics.model.Traffic;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Holds one round's new readings and reports against what the model expected of them. */
final class LatencyCorrector {
  /** Routes that are this much faster than they need be say nothing about those that matter. */
  private static final double IRRELEVANT = 4;

  private final Map<NodeId, LatencyCorrection> before;
  private final Map<NodeId, LatencyCorrection> byBranch;
  private final Map<NodeId, Expectation> expected;
  private final Instant now;

  /**
   * What the model makes of a node under the settings that it has confirmed.
   *
   * @param latency the 95th percentile in seconds, before correction
   */
  record Expectation(NodeId branch, double latency) {}

  LatencyCorrector(
      Map<NodeId, LatencyCorrection> before, Map<NodeId, Expectation> expected, Instant now) {
    this.before = before;
    this.expected = expected;
    this.now = now;
    byBranch = new HashMap<>(before);
  }

  /** The corrections of the branches that still exist. */
  Map<NodeId, LatencyCorrection> of(Fleet fleet) {
    byBranch.keySet().removeIf(top -> !top.equals(fleet.sink()) && !fleet.nodes().containsKey(top));
    return byBranch;
  }

  /** Since when a node's branch has been free of commands. */
  Instant quietFrom(NodeId node) {
    Expectation expectation = expected.get(node);
    return expectation == null
        ? Instant.EPOCH
        : before.getOrDefault(expectation.branch(), LatencyCorrection.NONE).quietFrom();
  }

  /** Takes in what is new of one node, and says whether that moved its branch's factor. */
  boolean learn(Node earlier, NodeEstimate estimate) {
    Node node = estimate.node();
    Expectation expectation = expected.get(node.id());
    if (expectation == null) {
      return false;
    }
    LatencyCorrection old = byBranch.getOrDefault(expectation.branch(), LatencyCorrection.NONE);
    LatencyCorrection next = old;
    if (node.id().equals(expectation.branch()) && NodeEstimate.isFirstTuning(earlier, node)) {
      // How the branch fared on one shared window says nothing of how it will fare now.
      next = LatencyCorrection.movedTo(1, now);
    } else if (estimate.awaitsCommand(now)) {
      next = old.duringCommands(now);
    } else if (NodeEstimate.isMeasuredAnew(earlier, node) && hasBacklog(node)) {
      next = old.afterBacklog(now);
    } else if (node.traffic().delivered() > earlier.traffic().delivered()) {
      next = old.after(ratios(earlier, node, expectation.latency(), old), now);
    }
    byBranch.put(expectation.branch(), next);
    return next.factor() != old.factor();
  }

  private static List<Double> ratios(
      Node earlier, Node node, double modelled, LatencyCorrection old) {
    double target = Durations.seconds(node.targets().latencyP95());
    boolean relevant = modelled * old.factor() * IRRELEVANT > target;
    List<Traffic.Arrival> recent = node.traffic().recent();
    long arrived = node.traffic().delivered() - earlier.traffic().delivered();
    return recent.stream()
        .skip(Math.max(0, recent.size() - arrived))
        .filter(arrival -> arrival.takenAt().isAfter(old.quietFrom()))
        .map(arrival -> Durations.seconds(arrival.latency()))
        .filter(latency -> relevant || latency > target)
        .map(latency -> latency / modelled)
        .toList();
  }

  private static boolean hasBacklog(Node node) {
    RadioTraits radio = node.capabilities().radio();
    Report report = node.report();
    Activity activity = report == null ? null : report.activity();
    return radio != null
        && activity != null
        && activity.queueSamples().stream().anyMatch(length -> 2 * length > radio.queueCapacity());
  }
}
