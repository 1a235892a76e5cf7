package io.dormouse.analytics.auto;

/** A random wait, by its mean and variance in seconds. Independent waits add up. */
record Delay(double mean, double variance) {
  static final Delay NONE = new Delay(0, 0);

  /** Sums of geometric waits lean to the right: 1.64 would hold for a normal one, 2 holds here. */
  private static final double DEVIATIONS_TO_P95 = 2;

  static Delay exactly(double seconds) {
    return new Delay(seconds, 0);
  }

  static Delay upTo(double seconds) {
    return new Delay(seconds / 2, seconds * seconds / 12);
  }

  static Delay exponential(double mean) {
    return new Delay(mean, mean * mean);
  }

  static Delay sometimes(double chance, double seconds) {
    return new Delay(chance * seconds, chance * (1 - chance) * seconds * seconds);
  }

  /** The windows that pass before one succeeds. */
  static Delay geometric(double success, double period) {
    double failures = (1 - success) / success;
    return new Delay(failures * period, failures / success * period * period);
  }

  Delay plus(Delay other) {
    return new Delay(mean + other.mean, variance + other.variance);
  }

  Delay times(double factor) {
    return new Delay(mean * factor, variance * factor * factor);
  }

  double p95() {
    return mean + DEVIATIONS_TO_P95 * Math.sqrt(variance);
  }
}
