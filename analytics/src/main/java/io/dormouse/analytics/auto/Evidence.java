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

  /** A booting node listens for about this long before it joins. */
  private static final int BOOT_SUPERFRAMES = 10;

  Evidence after(Fleet fleet, Map<NodeId, Corrector.Expectation> expected) {
    Instant now = fleet.now();
    Map<NodeId, Watch> next = new HashMap<>();
    Corrector corrected = new Corrector(corrections, expected, now);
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
      Watch watch =
          before == null
              ? Watch.of(node, fleet)
              : before.after(node, fleet, corrected.quietFrom(node.id()));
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
      if (report != null && Watch.isMeasuredAnew(before.node(), node)) {
        first = report.hops() == 1 ? first.after(node, report) : first;
        other = report.hops() == 1 ? other : other.after(node, report);
        slack = slack.after(before, report, fleet);
      }
      news |= corrected.learn(before.node(), watch);
    }
    news |= !slack.equals(clocks) || next.size() != watches.size();
    return new Evidence(
        next, corrected.of(fleet), first, other, slack, forming, news ? now : lastNews);
  }

  Watch watch(NodeId node) {
    return requireNonNull(watches.get(node));
  }

  double correction(NodeId branch) {
    return corrections.getOrDefault(branch, Correction.NONE).factor();
  }
}
