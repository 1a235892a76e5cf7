package io.dormouse.analytics.model;

import org.jspecify.annotations.Nullable;

/**
 * A node that another one hears.
 *
 * @param rssiDbm of its full-power frames
 * @param synchronizer of its primary schedule; null if it has none, like an always-on coordinator
 */
public record Neighbour(NodeId id, int rssiDbm, @Nullable NodeId synchronizer) {}
