package io.dormouse.analytics.energy;

import io.dormouse.analytics.energy.DischargeCurve.Column;

/** Compares how fast a battery has lately been falling with how fast it fell before. */
final class DrainRatio {
  /** Smaller falls than these may be rounding, or weather. */
  private static final double LEAST_GAUGE_FALL = 0.02;

  private static final double LEAST_CORRECTED_VOLTS_SHARE = 0.02;
  private static final double LEAST_RAW_VOLTS_SHARE = 0.06;

  /** A shorter stretch of voltage may be one cold night. */
  private static final double LEAST_VOLTAGE_DAYS = 1;

  private static final double MAX_RATIO = 100;

  private DrainRatio() {}

  static double ratio(BatteryHistory history) {
    double[] days = history.column(Column.DAY);
    if (!Double.isNaN(history.gauge())) {
      return ratio(new LevelSeries(days, history.column(Column.GAUGE)), LEAST_GAUGE_FALL, 0);
    }
    if (history.ageDays() < LEAST_VOLTAGE_DAYS) {
      return 1;
    }
    double share = history.hasThermometer() ? LEAST_CORRECTED_VOLTS_SHARE : LEAST_RAW_VOLTS_SHARE;
    LevelSeries volts = new LevelSeries(days, history.steadyVoltsColumn());
    return ratio(volts, share * history.steadyVolts(), LEAST_VOLTAGE_DAYS);
  }

  /** The most that any recent stretch shows, with both slopes' errors counted against it. */
  private static double ratio(LevelSeries series, double leastFall, double leastDays) {
    double ratio = 1;
    for (int split = series.size() - Trend.MIN_POINTS;
        split >= Math.max(Trend.MIN_POINTS, series.size() * 2 / 3);
        split--) {
      LevelSeries lately = series.slice(split, series.size());
      Trend recent = new Trend(lately);
      double surelyNow = recent.fall() - 2 * recent.fallError();
      if (lately.spanDays() >= leastDays && surelyNow * lately.spanDays() >= leastFall) {
        Trend earlier = new Trend(series.slice(0, split));
        double atMostBefore = earlier.fall() + 2 * earlier.fallError();
        ratio = Math.max(ratio, surelyNow / Math.max(atMostBefore, surelyNow / MAX_RATIO));
      }
    }
    return ratio;
  }
}
