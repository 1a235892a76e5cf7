package io.dormouse.analytics.model;

import org.jspecify.annotations.Nullable;

/**
 * What a node knows of its battery. Any part may be missing.
 *
 * @param charge the share that is left by the node's own gauge, from 0 to 1
 */
public record Battery(
    @Nullable Double volts, @Nullable Double charge, @Nullable Double capacityJoules) {
  public static final Battery UNKNOWN = new Battery(null, null, null);
}
