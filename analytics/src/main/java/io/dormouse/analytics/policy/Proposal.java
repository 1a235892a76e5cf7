package io.dormouse.analytics.policy;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;

/**
 * A wish to change some of a node's settings.
 *
 * @param reason for an operator, such as "delay 2.4 s above 2 s, utilisation 0.41: 10 % → 14 %"
 */
public record Proposal(NodeId node, NodeSettings settings, String rule, String reason) {}
