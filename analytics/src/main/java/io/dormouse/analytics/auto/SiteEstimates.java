package io.dormouse.analytics.auto;

import static java.util.Objects.requireNonNull;

import io.dormouse.analytics.model.Capabilities;
import io.dormouse.analytics.model.Fleet;
import io.dormouse.analytics.model.Node;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.RadioTraits;
import io.dormouse.analytics.model.Report;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;

/**
 * All that the policy has learnt from reports and readings.
 *
 * @param corrections by the top of each branch
 * @param firstHops their overhead, which includes listening for the gateway
 * @param formingUntil by when any node that booted with the latest newcomer will have been heard
 * @param lastNews when anything last changed that a plan rests on
 */
record SiteEstimates(
    Map<NodeId, NodeEstimate> byNode,
    Map<NodeId, LatencyCorrection> corrections,
    EnergyOverhead firstHops,
    EnergyOverhead others,
    ClockSlack clocks,
    Instant formingUntil,
    Instant lastNews) {

  static final SiteEstimates NONE =
      new SiteEstimates(
          Map.of(),
          Map.of(),
          EnergyOverhead.NONE,
          EnergyOverhead.NONE,
          ClockSlack.NONE,
          Instant.EPOCH,
          Instant.EPOCH);

  /** A booting node listens for about this long before it joins. */
  private static final int BOOT_SUPERFRAMES = 10;

  SiteEstimates after(Fleet fleet, Map<NodeId, LatencyCorrector.Expectation> expected) {
    Instant now = fleet.now();
    Map<NodeId, NodeEstimate> next = new HashMap<>();
    LatencyCorrector corrected = new LatencyCorrector(corrections, expected, now);
    EnergyOverhead first = firstHops;
    EnergyOverhead other = others;
    ClockSlack slack = clocks;
    Instant forming = formingUntil;
    boolean started = !lastNews.equals(Instant.EPOCH);
    boolean news = !started;
    for (Node node : fleet.nodes().values()) {
      if (node.capabilities().kind() == Capabilities.Kind.STOCK_XBEE) {
        continue;
      }
      NodeEstimate before = byNode.get(node.id());
      NodeEstimate estimate =
          before == null
              ? NodeEstimate.of(node, fleet)
              : before.after(node, fleet, corrected.quietFrom(node.id()));
      next.put(node.id(), estimate);
      Report report = node.report();
      if (before == null || before.node().report() == null) {
        RadioTraits radio = node.capabilities().radio();
        news |= report != null;
        if (started && report != null && radio != null) {
          forming = now.plus(radio.superframe().multipliedBy(BOOT_SUPERFRAMES));
        }
        continue;
      }
      news |= estimate.isNewsAfter(before);
      if (report != null && NodeEstimate.isMeasuredAnew(before.node(), node)) {
        first = report.hops() == 1 ? first.after(node, report) : first;
        other = report.hops() == 1 ? other : other.after(node, report);
        slack = slack.after(before, report, fleet);
      }
      news |= corrected.learn(before.node(), estimate);
    }
    news |= !slack.equals(clocks) || next.size() != byNode.size();
    return new SiteEstimates(
        next, corrected.of(fleet), first, other, slack, forming, news ? now : lastNews);
  }

  NodeEstimate estimate(NodeId node) {
    return requireNonNull(byNode.get(node));
  }

  double correction(NodeId branch) {
    return corrections.getOrDefault(branch, LatencyCorrection.NONE).factor();
  }
}
