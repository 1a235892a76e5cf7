package io.dormouse.analytics.auto;

import static java.util.Objects.requireNonNull;

import io.dormouse.analytics.model.Activity;
import io.dormouse.analytics.model.Capabilities;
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

/**
 * All that the policy has learnt from reports and readings.
 *
 * @param corrections by the top of each branch
 * @param firstHops their overhead, which includes listening for the gateway
 * @param formingUntil by when any node that booted with the latest newcomer will have been heard
 * @param lastNews when anything last changed that a plan rests on
 */
record Evidence(
    Map<NodeId, Watch> watches,
    Map<NodeId, Correction> corrections,
    Overhead firstHops,
    Overhead others,
    ClockSlack clocks,
    Instant formingUntil,
    Instant lastNews) {

  static final Evidence NONE =
      new Evidence(
          Map.of(),
          Map.of(),
          Overhead.NONE,
          Overhead.NONE,
          ClockSlack.NONE,
          Instant.EPOCH,
          Instant.EPOCH);

  /** Routes that are this much faster than they need be say nothing about those that matter. */
  private static final double IRRELEVANT = 4;

  /** A booting node listens for about this long before it joins. */
  private static final int BOOT_SUPERFRAMES = 10;

  /**
   * What the model makes of a node under the settings that it has confirmed.
   *
   * @param latency the 95th percentile in seconds, before correction
   */
  record Expectation(NodeId branch, double latency) {}

  Evidence after(Fleet fleet, Map<NodeId, Expectation> expected) {
    Instant now = fleet.now();
    Map<NodeId, Watch> next = new HashMap<>();
    Map<NodeId, Correction> corrected = new HashMap<>(corrections);
    Overhead first = firstHops;
    Overhead other = others;
    ClockSlack slack = clocks;
    Instant forming = formingUntil;
    boolean started = !lastNews.equals(Instant.EPOCH);
    boolean news = !started;
    for (Node node : fleet.nodes().values()) {
      if (node.capabilities().kind() == Capabilities.Kind.STOCK_XBEE) {
        continue;
      }
      Watch before = watches.get(node.id());
      Expectation expectation = expected.get(node.id());
      Instant quietFrom =
          expectation == null ? Instant.EPOCH : correction(corrections, expectation).quietFrom();
      Watch watch = before == null ? Watch.of(node, fleet) : before.after(node, fleet, quietFrom);
      next.put(node.id(), watch);
      Report report = node.report();
      if (before == null || before.node().report() == null) {
        RadioTraits radio = node.capabilities().radio();
        news |= report != null;
        if (started && report != null && radio != null) {
          forming = now.plus(radio.superframe().multipliedBy(BOOT_SUPERFRAMES));
        }
        continue;
      }
      news |= watch.isNewsAfter(before);
      if (report != null && isMeasuredAnew(node, before.node())) {
        first = report.hops() == 1 ? first.after(node, report) : first;
        other = report.hops() == 1 ? other : other.after(node, report);
        slack = slack.after(before, report, fleet);
      }
      if (Watch.isFirstTuning(before.node(), node) && corrected.containsKey(node.id())) {
        // How the branch fared on one shared window says nothing of how it will fare now.
        corrected.put(node.id(), Correction.movedTo(1, now));
      } else if (expectation != null && watch.awaitsCommand(now)) {
        corrected.put(expectation.branch(), correction(corrected, expectation).duringCommands(now));
      } else if (expectation != null) {
        news |= correct(corrected, node, before.node(), expectation, now);
      }
    }
    corrected.keySet().removeIf(top -> !top.equals(fleet.sink()) && !next.containsKey(top));
    news |= !slack.equals(clocks) || next.size() != watches.size();
    return new Evidence(next, corrected, first, other, slack, forming, news ? now : lastNews);
  }

  Watch watch(NodeId node) {
    return requireNonNull(watches.get(node));
  }

  double correction(NodeId branch) {
    return corrections.getOrDefault(branch, Correction.NONE).factor();
  }

  private static Correction correction(Map<NodeId, Correction> corrections, Expectation of) {
    return corrections.getOrDefault(of.branch(), Correction.NONE);
  }

  /** Holds a node's new readings and report against the model, and says if the factor moved. */
  private static boolean correct(
      Map<NodeId, Correction> corrections,
      Node node,
      Node before,
      Expectation expected,
      Instant now) {
    Correction old = correction(corrections, expected);
    Correction next = old;
    long arrived = node.traffic().delivered() - before.traffic().delivered();
    if (isMeasuredAnew(node, before) && hasBacklog(node)) {
      next = old.afterBacklog(now);
    } else if (arrived > 0) {
      double target = Durations.seconds(node.targets().latencyP95());
      boolean relevant = expected.latency() * old.factor() * IRRELEVANT > target;
      List<Traffic.Arrival> recent = node.traffic().recent();
      next =
          old.after(
              recent.stream()
                  .skip(Math.max(0, recent.size() - arrived))
                  .filter(arrival -> arrival.takenAt().isAfter(old.quietFrom()))
                  .map(arrival -> Durations.seconds(arrival.latency()))
                  .filter(latency -> relevant || latency > target)
                  .map(latency -> latency / expected.latency())
                  .toList(),
              now);
    }
    corrections.put(expected.branch(), next);
    return next.factor() != old.factor();
  }

  private static boolean isMeasuredAnew(Node node, Node before) {
    return node.settled() && !node.reportedAt().equals(before.reportedAt());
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
