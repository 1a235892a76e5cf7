package io.dormouse.gateway.staged;

import io.dormouse.analytics.model.Node;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.Traffic;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * A node's service before a change could touch it. Stored as JSON, so its names must stay.
 *
 * @param latencyP95 null if none of its readings had arrived
 * @param loss the share of its readings that never arrived
 */
record ServiceBefore(NodeId node, @Nullable Duration latencyP95, double loss) {
  static ServiceBefore of(Node node) {
    Traffic traffic = node.traffic();
    double loss = traffic.lost() / (double) Math.max(1, traffic.lost() + traffic.delivered());
    return new ServiceBefore(node.id(), traffic.latencyP95().orElse(null), loss);
  }
}
