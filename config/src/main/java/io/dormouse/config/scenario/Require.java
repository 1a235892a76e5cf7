package io.dormouse.config.scenario;

import io.dormouse.analytics.model.Durations;
import java.time.Duration;

/** The checks that a scenario's parts share. Messages name the key of the scenario file. */
final class Require {
  private Require() {}

  static void that(boolean holds, String otherwise) {
    if (!holds) {
      throw new IllegalArgumentException(otherwise);
    }
  }

  static void positive(double value, String key) {
    that(value > 0 && Double.isFinite(value), key + " must be above zero");
  }

  static void positive(Duration value, String key) {
    positive(Durations.seconds(value), key);
  }

  static void notNegative(Duration value, String key) {
    that(!value.isNegative(), key + " must not be negative");
  }

  static void share(double value, String key) {
    that(value >= 0 && value <= 1, key + " must lie between 0 % and 100 %");
  }
}
