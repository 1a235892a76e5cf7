package io.dormouse.analytics.energy;

import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * A least-squares line and parabola through a series.
 *
 * <p>The fit is in orthogonal polynomials (1, the centred day, and what its square adds to those),
 * so each term and its error stand alone, and the line is the parabola less its last term.
 */
final class Trend {
  /** Fewer leave nothing to judge the scatter by. */
  static final int MIN_POINTS = 5;

  private static final double MAX_CORRELATION = 0.8;

  private final LevelSeries series;
  private final double[] weights;
  private final double meanDay;
  private final double dayVariance;
  private final double daySkew;
  private final double meanLevel;
  private final double slope;
  private final double bend;

  Trend(LevelSeries series) {
    this.series = series;
    double total = IntStream.range(0, series.size()).mapToDouble(series::weight).sum();
    weights =
        IntStream.range(0, series.size()).mapToDouble(i -> series.weight(i) / total).toArray();
    meanDay = mean(series::day);
    dayVariance = mean(i -> Math.pow(centred(i), 2));
    daySkew = mean(i -> Math.pow(centred(i), 3)) / dayVariance;
    meanLevel = mean(series::level);
    slope = mean(i -> centred(i) * series.level(i)) / dayVariance;
    bend = mean(i -> bow(i) * series.level(i)) / mean(i -> bow(i) * bow(i));
  }

  /** The level lost per day. */
  double fall() {
    return -slope;
  }

  /** The standard error of {@link #fall}. */
  double fallError() {
    return Math.sqrt(slowNoise() * errorGain(this::centred));
  }

  /** The days from now until the line reaches zero. */
  double daysByLine() {
    return Math.max(0, meanDay - meanLevel / slope);
  }

  /** The standard error of {@link #daysByLine}. */
  double daysError() {
    double levelVariance = slowNoise() * errorGain(i -> 1);
    return Math.sqrt(levelVariance + Math.pow(fallError() * (daysByLine() - meanDay), 2)) / fall();
  }

  /** The days from now until the parabola reaches zero; infinite if it has stopped falling. */
  double daysByParabola() {
    // Keep only as much of the bend as stands out from the scatter.
    double bendVariance = scatter() * errorGain(this::bow);
    double kept = bend * bend > bendVariance ? bend - bendVariance / bend : 0;
    double level = meanLevel - slope * meanDay + kept * bowAt(-meanDay);
    double fall = -slope + kept * (2 * meanDay + daySkew);
    if (level <= 0) {
      return 0;
    }
    // No discharge levels off for good, so a flattening one goes on along its tangent.
    double steepening = Math.max(0, -kept);
    double divisor = fall + Math.sqrt(fall * fall + 4 * steepening * level);
    return divisor > 0 ? 2 * level / divisor : Double.POSITIVE_INFINITY;
  }

  private double residual(int i) {
    return series.level(i) - meanLevel - slope * centred(i) - bend * bow(i);
  }

  private double scatter() {
    return mean(i -> Math.pow(residual(i), 2)) * series.size() / (series.size() - 3);
  }

  /** The scatter, enlarged where residuals come in runs, which average out less than noise does. */
  private double slowNoise() {
    double lagged = mean(i -> i == 0 ? 0 : residual(i) * residual(i - 1));
    double correlation = lagged > 0 ? Math.min(MAX_CORRELATION, lagged / scatter()) : 0;
    return scatter() * (1 + correlation) / (1 - correlation);
  }

  /** The variance of a term's coefficient, for each unit of variance in the points. */
  private double errorGain(IntToDoubleFunction term) {
    IntToDoubleFunction squared = i -> Math.pow(term.applyAsDouble(i), 2);
    return mean(i -> weights[i] * squared.applyAsDouble(i)) / Math.pow(mean(squared), 2);
  }

  private double centred(int i) {
    return series.day(i) - meanDay;
  }

  private double bow(int i) {
    return bowAt(centred(i));
  }

  private double bowAt(double centredDay) {
    return centredDay * (centredDay - daySkew) - dayVariance;
  }

  private double mean(IntToDoubleFunction value) {
    double sum = 0;
    for (int i = 0; i < weights.length; i++) {
      sum += weights[i] * value.applyAsDouble(i);
    }
    return sum;
  }
}
