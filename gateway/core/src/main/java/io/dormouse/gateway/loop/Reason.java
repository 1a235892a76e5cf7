package io.dormouse.gateway.loop;

import java.time.Instant;

/**
 * Why a knob has its desired value.
 *
 * @param by the rule, or the operator
 */
public record Reason(Instant time, Origin origin, String by, String text) {
  /** Where a setting comes from, which decides what may replace it. */
  public enum Origin {
    /** Sent only in {@code apply}. */
    POLICY,
    /** Keeps policies off the knob for a while. */
    OPERATOR,
    /** Follows a pin, or undoes one; by itself it keeps nothing off. */
    PIN
  }
}
