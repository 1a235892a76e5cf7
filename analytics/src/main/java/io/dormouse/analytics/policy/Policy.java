package io.dormouse.analytics.policy;

import io.dormouse.analytics.model.Fleet;

/**
 * Decides how nodes should sleep and contend.
 *
 * <p>A policy is an immutable value. What it learns, it hands to its successor in {@link
 * Plan#next}, so one that throws changes nothing and any thread may run it. After a restart it
 * begins anew from the snapshot, in which desired and confirmed settings survive.
 */
@FunctionalInterface
public interface Policy {
  Plan plan(Fleet fleet);
}
