package io.dormouse.analytics.energy;

import java.time.Instant;

/** Time in fractional days, the unit of this package. */
final class FractionalDays {
  static final double SECONDS = 86_400;

  private FractionalDays() {}

  static double between(Instant from, Instant to) {
    return (to.toEpochMilli() - from.toEpochMilli()) / 1000.0 / SECONDS;
  }
}
