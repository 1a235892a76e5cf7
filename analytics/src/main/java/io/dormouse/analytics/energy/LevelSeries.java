package io.dormouse.analytics.energy;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/**
 * Levels against time, where time is in days and zero is now. Points that hold NaN are left out.
 */
final class LevelSeries {
  private final double[] days;
  private final double[] levels;

  LevelSeries(double[] days, double[] levels) {
    int[] known =
        IntStream.range(0, days.length).filter(i -> !Double.isNaN(days[i] + levels[i])).toArray();
    this.days = Arrays.stream(known).mapToDouble(i -> days[i]).toArray();
    this.levels = Arrays.stream(known).mapToDouble(i -> levels[i]).toArray();
  }

  /** The median of the values that are not NaN; NaN if there are none. */
  static double median(double[] values) {
    double[] sorted = Arrays.stream(values).filter(v -> !Double.isNaN(v)).sorted().toArray();
    int n = sorted.length;
    return n == 0 ? Double.NaN : (sorted[(n - 1) / 2] + sorted[n / 2]) / 2;
  }

  int size() {
    return days.length;
  }

  double day(int point) {
    return days[point];
  }

  double level(int point) {
    return levels[point];
  }

  double spanDays() {
    return size() == 0 ? 0 : days[size() - 1] - days[0];
  }

  /**
   * The time that a point stands for. Its nearer neighbour decides, so that gaps count for nothing.
   */
  double weight(int point) {
    double before = point == 0 ? Double.POSITIVE_INFINITY : days[point] - days[point - 1];
    double after = point == size() - 1 ? Double.POSITIVE_INFINITY : days[point + 1] - days[point];
    return Math.min(before, after);
  }

  LevelSeries slice(int from, int to) {
    return new LevelSeries(
        Arrays.copyOfRange(days, from, to), Arrays.copyOfRange(levels, from, to));
  }

  LevelSeries mapLevels(DoubleUnaryOperator change) {
    return new LevelSeries(days, Arrays.stream(levels).map(change).toArray());
  }
}
