package io.dormouse.analytics.model;

import java.time.Duration;
import java.util.List;

/**
 * Sensor values that a node took at one moment.
 *
 * @param age how long before its arrival at the gateway it was taken
 * @param missedBefore how many readings its sequence number shows to be missing; -1 when it is a
 *     late one that fills such a gap
 */
public record Reading(List<Value> values, Duration age, boolean critical, int missedBefore) {
  public Reading {
    values = List.copyOf(values);
  }

  /** One sensor's value. */
  public record Value(String channel, double value) {}
}
