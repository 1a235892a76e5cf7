package io.dormouse.analytics.model;

import java.math.BigDecimal;
import java.math.MathContext;
import java.time.Duration;

/** Durations as fractional seconds, for arithmetic and for people. */
public final class Durations {
  private Durations() {}

  public static double seconds(Duration duration) {
    return duration.getSeconds() + duration.toNanosPart() / 1e9;
  }

  public static Duration ofSeconds(double seconds) {
    double whole = Math.floor(seconds);
    return Duration.ofSeconds((long) whole, Math.round((seconds - whole) * 1e9));
  }

  public static Duration min(Duration a, Duration b) {
    return a.compareTo(b) <= 0 ? a : b;
  }

  public static Duration max(Duration a, Duration b) {
    return a.compareTo(b) >= 0 ? a : b;
  }

  /** Three significant digits in a fitting unit: "40 ms", "2.4 s", "15 min", "3 days". */
  public static String describe(Duration duration) {
    double seconds = seconds(duration);
    if (seconds > 0 && seconds < 1) {
      return rounded(seconds * 1000) + " ms";
    }
    if (seconds < 120) {
      return rounded(seconds) + " s";
    }
    if (seconds < 2 * 3600) {
      return rounded(seconds / 60) + " min";
    }
    return seconds < 2 * 86_400
        ? rounded(seconds / 3600) + " h"
        : rounded(seconds / 86_400) + " days";
  }

  private static String rounded(double value) {
    return BigDecimal.valueOf(value).round(new MathContext(3)).stripTrailingZeros().toPlainString();
  }
}
