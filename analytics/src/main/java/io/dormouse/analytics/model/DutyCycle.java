package io.dormouse.analytics.model;

import java.math.BigDecimal;

/**
 * The share of time in which a node listens, in parts per million: real sites run far below 1 %.
 */
public record DutyCycle(int ppm) implements Comparable<DutyCycle> {
  private static final int MILLION = 1_000_000;

  public static final DutyCycle LEAST = new DutyCycle(1);
  public static final DutyCycle ALWAYS_ON = new DutyCycle(MILLION);

  public DutyCycle {
    if (ppm < 1 || ppm > MILLION) {
      throw new IllegalArgumentException("a duty cycle lies between 0.0001 % and 100 %");
    }
  }

  public static DutyCycle ofPercent(double percent) {
    return new DutyCycle(Math.round((float) (percent * (MILLION / 100.0))));
  }

  /** The nearest duty cycle that exists, for arithmetic that may leave the range. */
  public static DutyCycle nearest(double fraction) {
    return new DutyCycle((int) Math.max(1, Math.min(MILLION, Math.round(fraction * MILLION))));
  }

  public double percent() {
    return ppm / (MILLION / 100.0);
  }

  public double fraction() {
    return ppm / (double) MILLION;
  }

  @Override
  public int compareTo(DutyCycle other) {
    return Integer.compare(ppm, other.ppm);
  }

  @Override
  public String toString() {
    return BigDecimal.valueOf(ppm, 4).stripTrailingZeros().toPlainString() + " %";
  }
}
