package io.dormouse.gateway.cli.compare;

import java.util.Collection;
import java.util.DoubleSummaryStatistics;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Maps values to a share of a plot's side. Values that span decades get a logarithmic one. */
record Axis(double min, double max, boolean logarithmic) {
  private static final double WIDEST_LINEAR = 12;

  static Axis spanning(Collection<Estimate> values) {
    DoubleSummaryStatistics means = values.stream().mapToDouble(Estimate::mean).summaryStatistics();
    if (means.getMin() > 0 && means.getMax() / means.getMin() > WIDEST_LINEAR) {
      return new Axis(means.getMin() / 1.5, means.getMax() * 1.5, true);
    }
    double highest = values.stream().mapToDouble(Estimate::high).max().orElse(0);
    double top = Math.min(highest, means.getMax() * 1.5);
    return new Axis(0, top > 0 ? top * 1.08 : 1, false);
  }

  /** From 0 to 1; a value beyond either end is drawn at that end. */
  double share(double value) {
    double within = Math.max(min, Math.min(max, value));
    return logarithmic
        ? Math.log(within / min) / Math.log(max / min)
        : (within - min) / (max - min);
  }

  /** Round values: 1, 2 or 5 times a power of ten, or multiples of one such step. */
  double[] ticks() {
    if (logarithmic) {
      return round(min, max / min > 500 ? new int[] {1} : new int[] {1, 2, 5})
          .takeWhile(tick -> tick <= max)
          .toArray();
    }
    double step = round(max / 7, 1, 2, 5).findFirst().orElseThrow();
    return IntStream.rangeClosed(0, (int) (max / step)).mapToDouble(i -> i * step).toArray();
  }

  private static DoubleStream round(double from, int... leading) {
    int decade = (int) Math.floor(Math.log10(from));
    return IntStream.iterate(0, i -> i + 1)
        .mapToDouble(
            i ->
                leading[i % leading.length]
                    * Math.pow(10, decade + Math.floorDiv(i, leading.length)))
        .filter(tick -> tick >= from);
  }
}
