package io.dormouse.analytics.alert;

import io.dormouse.analytics.model.Durations;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Duration;

/** Numbers as messages show them. */
final class Figures {
  private Figures() {}

  static String volts(double volts) {
    return rounded(volts, 3) + " V";
  }

  static String percent(double share) {
    return rounded(share * 100, 1) + " %";
  }

  static String days(double days) {
    return Durations.describe(Duration.ofMinutes(Math.round(days * 24 * 60)));
  }

  static String nodes(long count) {
    return count + (count == 1 ? " node" : " nodes");
  }

  private static String rounded(double value, int decimals) {
    return BigDecimal.valueOf(value)
        .setScale(decimals, RoundingMode.HALF_UP)
        .stripTrailingZeros()
        .toPlainString();
  }
}
