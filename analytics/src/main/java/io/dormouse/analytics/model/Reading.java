package io.dormouse.analytics.model;

import java.time.Duration;
import java.util.List;

/**
 * Sensor values that a node took at one moment.
 *
 * @param age how long before its arrival at the gateway it was taken
 * @param missedBefore how many readings its sequence number shows to be missing; -1 when it is a
 *     late one that fills such a gap
 * @param resent whether the gateway had to ask for it again, so that its age is no latency
 */
public record Reading(
    List<Value> values, Duration age, boolean critical, int missedBefore, boolean resent) {
  public Reading {
    values = List.copyOf(values);
  }

  /** A reading that has arrived without being asked for. */
  public Reading(List<Value> values, Duration age, boolean critical, int missedBefore) {
    this(values, age, critical, missedBefore, false);
  }

  /** One sensor's value. */
  public record Value(String channel, double value) {}
}
