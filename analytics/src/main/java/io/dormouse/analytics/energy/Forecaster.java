package io.dormouse.analytics.energy;

import io.dormouse.analytics.energy.DischargeCurve.Column;
import io.dormouse.analytics.energy.Forecast.Basis;
import io.dormouse.analytics.energy.Forecast.Estimate;
import io.dormouse.analytics.energy.Forecast.Unknown;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/**
 * Turns a history into days left, by the best evidence that it holds.
 *
 * <p>A line through a discharge errs late, as it misses the knee. A parabola errs early, as it
 * takes every wobble for the knee. The forecast is their geometric mean, and how far they disagree
 * goes into its range. Errors are relative, so the range is log-normal.
 */
final class Forecaster {
  /** The standard deviations on either side that hold 80 % of a normal distribution. */
  private static final double Z_80 = 1.2816;

  /** The standard errors by which a fall must differ from none. */
  private static final double SIGNIFICANT = 3;

  /** An assumption: how far the mean load to come may differ from that of an equally long past. */
  private static final double LOAD_DOUBT = 0.15;

  private static final double MAX_DOUBT = 1;
  private static final double MAX_DAYS = 30 * 365;

  /** Voltage needs two days to tell discharge from the daily swing, unless it falls by a tenth. */
  private static final double MIN_VOLTAGE_DAYS = 2;

  private static final double PLAIN_VOLTAGE_FALL = 0.1;

  /** Over minutes, a gauge's last digit can line up into what looks like a steep fall. */
  private static final double MIN_GAUGE_DAYS = 1;

  private static final double PLAIN_GAUGE_FALL = 0.02;

  private static final Unknown TOO_SHORT = new Unknown("too little history on this battery");
  private static final Unknown NO_FALL = new Unknown("no fall stands out from the noise yet");
  private static final Unknown PLATEAU =
      new Unknown("a Li-SOCl2 cell's voltage stays flat until the end; set its capacity");

  private final BatteryHistory history;
  private final BatteryType type;

  Forecaster(BatteryHistory history, BatteryType type) {
    this.history = history;
    this.type = type;
  }

  Forecast forecast() {
    Forecast measured = Double.isNaN(history.gauge()) ? byVoltage() : byGauge();
    return measured instanceof Estimate ? measured : byAccounting().orElse(measured);
  }

  private Forecast byGauge() {
    if (history.gauge() == 0) {
      return empty(Basis.GAUGE);
    }
    double[] charges = history.column(Column.GAUGE);
    boolean plainFall = charges.length > 0 && history.gauge() < charges[0] - PLAIN_GAUGE_FALL;
    return history.ageDays() < MIN_GAUGE_DAYS && !plainFall
        ? TOO_SHORT
        : extrapolate(charges, gauge -> gauge, 0, Basis.GAUGE);
  }

  private Forecast byVoltage() {
    double volts = history.steadyVolts();
    if (Double.isNaN(volts)) {
      return Unknown.NO_DATA;
    }
    if (volts <= type.cutoffVolts()) {
      return empty(Basis.VOLTAGE);
    }
    if (type.onPlateau(volts)) {
      return PLATEAU;
    }
    double[] steady = history.steadyVoltsColumn();
    if (history.ageDays() < MIN_VOLTAGE_DAYS && !(volts < steady[0] * (1 - PLAIN_VOLTAGE_FALL))) {
      return TOO_SHORT;
    }
    DoubleUnaryOperator left = type.hasFullCurve() ? type::chargeAt : v -> v - type.cutoffVolts();
    double weather = left.applyAsDouble(type.cutoffVolts() + weatherVolts());
    return extrapolate(steady, left, weather, Basis.VOLTAGE);
  }

  /**
   * Follows a measured quantity to the end.
   *
   * @param left turns that quantity into a level that is zero at the end
   * @param levelDoubt how far from zero the level may then be
   */
  private Forecast extrapolate(
      double[] measured, DoubleUnaryOperator left, double levelDoubt, Basis basis) {
    LevelSeries series = new LevelSeries(daysAtPresentLoad(), measured).mapLevels(left);
    if (series.size() < Trend.MIN_POINTS) {
      return TOO_SHORT;
    }
    Trend trend = new Trend(series);
    if (!(trend.fall() > SIGNIFICANT * trend.fallError()) || trend.daysByLine() > MAX_DAYS) {
      return NO_FALL;
    }
    // The battery is not empty yet, so neither fit may say less than the other's error allows.
    double errorDays = Math.hypot(trend.daysError(), levelDoubt / trend.fall());
    double least = Math.max(errorDays, series.spanDays() / 1000);
    double line = Math.max(least, trend.daysByLine());
    double parabola = Math.max(least, trend.daysByParabola());
    double days = Math.sqrt(line * parabola);
    double farAhead = 1 + Math.log(Math.max(1, days / series.spanDays())) / 2;
    double doubt =
        norm(
            errorDays / line, Math.log(line / parabola) / 2, LOAD_DOUBT * farAhead, retuning() / 2);
    if (!(doubt <= MAX_DOUBT) && !(days < series.spanDays())) {
      return NO_FALL;
    }
    double spread = Math.exp(Z_80 * Math.min(doubt, MAX_DOUBT));
    return new Estimate(history.latest(), days, days / spread, days * spread, basis);
  }

  /** The count misses sensors and self-discharge, so its range reaches further down than up. */
  private Optional<Forecast> byAccounting() {
    Double charge = history.charge(type);
    double days =
        charge == null
            ? Double.NaN
            : charge * history.capacityJoules(type) / history.radioWatts() / FractionalDays.SECONDS;
    return days <= MAX_DAYS
        ? Optional.of(new Estimate(history.latest(), days, days / 2, days * 1.25, Basis.ACCOUNTING))
        : Optional.empty();
  }

  /**
   * How long before now each point would lie had the radio always drawn what it draws now. On this
   * axis a retuned node's past still predicts its future.
   */
  private double[] daysAtPresentLoad() {
    double joulesPerDay = history.radioWatts() * FractionalDays.SECONDS;
    return joulesPerDay > 0
        ? Arrays.stream(history.column(Column.SPENT_JOULES))
            .map(spent -> (spent - history.spentJoules()) / joulesPerDay)
            .toArray()
        : Arrays.stream(history.column(Column.DAY)).map(day -> day - history.ageDays()).toArray();
  }

  /** How much that axis is stretched, as a logarithm. Drain other than the radio's is not. */
  private double retuning() {
    double atPresentLoad = history.radioWatts() * FractionalDays.SECONDS * history.ageDays();
    return atPresentLoad > 0 ? Math.log(history.spentJoules() / atPresentLoad) : 0;
  }

  /** How far weather moves the voltage, judged by the temperatures of the history's quarters. */
  private double weatherVolts() {
    double[] celsius = history.column(Column.CELSIUS);
    int n = celsius.length;
    double usual = LevelSeries.median(celsius);
    double variance =
        IntStream.range(0, 4)
            .mapToDouble(
                q -> LevelSeries.median(Arrays.copyOfRange(celsius, q * n / 4, (q + 1) * n / 4)))
            .filter(quarter -> !Double.isNaN(quarter))
            .map(quarter -> Math.pow(quarter - usual, 2))
            .average()
            .orElse(0);
    return Math.abs(history.voltsPerDegree()) * Math.sqrt(variance);
  }

  private Estimate empty(Basis basis) {
    return new Estimate(history.latest(), 0, 0, 0, basis);
  }

  private static double norm(double... parts) {
    return Math.sqrt(Arrays.stream(parts).map(part -> part * part).sum());
  }
}
