package io.dormouse.gateway.cli.compare;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.Optional;
import java.util.OptionalDouble;

/**
 * A mean over seeds.
 *
 * @param margin half the width of its 95 % confidence interval; NaN for a single seed
 */
record Estimate(double mean, double margin) {
  /** Student's t at 97.5 %, for 1 to 10 degrees of freedom. */
  private static final double[] T = {
    12.706, 4.303, 3.182, 2.776, 2.571, 2.447, 2.365, 2.306, 2.262, 2.228
  };

  /** Empty if there are no samples. */
  static Optional<Estimate> of(double... samples) {
    OptionalDouble average = Arrays.stream(samples).average();
    if (average.isEmpty()) {
      return Optional.empty();
    }
    double mean = average.getAsDouble();
    int freedom = samples.length - 1;
    if (freedom == 0) {
      return Optional.of(new Estimate(mean, Double.NaN));
    }
    if (Arrays.stream(samples)
        .allMatch(sample -> Math.abs(sample - mean) <= 1e-9 * Math.abs(mean))) {
      return Optional.of(new Estimate(mean, 0)); // Only rounding sets these samples apart.
    }
    double variance = Arrays.stream(samples).map(x -> (x - mean) * (x - mean)).sum() / freedom;
    return Optional.of(new Estimate(mean, t(freedom) * Math.sqrt(variance / samples.length)));
  }

  /** Beyond the table, two terms of the Cornish-Fisher expansion are good to 0.1 %. */
  private static double t(int freedom) {
    return freedom <= T.length ? T[freedom - 1] : 1.96 + (2.372 + 2.822 / freedom) / freedom;
  }

  double low() {
    return Double.isNaN(margin) ? mean : mean - margin;
  }

  double high() {
    return Double.isNaN(margin) ? mean : mean + margin;
  }

  /** At least three significant digits, and never an exponent. */
  static String digits(double value) {
    return Math.abs(value) >= 100 ? Long.toString(Math.round(value)) : rounded(value, 3);
  }

  static String rounded(double value, int digits) {
    return BigDecimal.valueOf(value)
        .round(new MathContext(digits))
        .stripTrailingZeros()
        .toPlainString();
  }
}
