package io.dormouse.analytics.energy;

/** The median of the last three values: a lone glitch vanishes, and a step comes one value late. */
final class Despiker {
  private double older = Double.NaN;
  private double newer = Double.NaN;

  /** The previous value, held between its two neighbours. */
  double next(double value) {
    if (Double.isNaN(value)) {
      return value;
    }
    if (Double.isNaN(newer)) {
      older = value;
      newer = value;
    }
    double median = Math.max(Math.min(older, value), Math.min(Math.max(older, value), newer));
    older = newer;
    newer = value;
    return median;
  }
}
