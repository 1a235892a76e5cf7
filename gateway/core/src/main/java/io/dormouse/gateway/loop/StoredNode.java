package io.dormouse.gateway.loop;

import io.dormouse.analytics.model.Capabilities;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.Report;
import io.dormouse.analytics.model.Traffic;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** What outlives a restart of one node's state. It is stored as JSON, so its names must stay. */
record StoredNode(
    String radio,
    Capabilities capabilities,
    @Nullable String name,
    @Nullable String group,
    Instant lastHeard,
    @Nullable Report report,
    Instant reportedAt,
    Ledger ledger,
    @Nullable Duration usualPause) {

  static StoredNode of(TrackedNode node) {
    return new StoredNode(
        node.radio,
        node.capabilities,
        node.name,
        node.group,
        node.lastHeard,
        node.report,
        node.reportedAt,
        node.ledger,
        node.traffic.usualPause().orElse(null));
  }

  TrackedNode restore(NodeId id) {
    TrackedNode node = new TrackedNode(id, radio, capabilities, lastHeard);
    node.name = name;
    node.group = group;
    node.report = report;
    node.reportedAt = reportedAt;
    node.ledger = ledger;
    node.traffic = usualPause == null ? Traffic.NONE : Traffic.resumed(usualPause);
    node.storedPause = node.longestPause();
    return node;
  }
}
