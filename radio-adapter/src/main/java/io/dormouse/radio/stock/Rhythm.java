package io.dormouse.radio.stock;

import java.time.Duration;

/**
 * The pace at which a node's frames arrive. A node does not announce a power cycle, but one that
 * loses its tuned sleep period changes its pace.
 */
final class Rhythm {
  /** The shortest of so many gaps is the true one, unless a frame was lost in each. */
  private static final int GAPS = 4;

  private static final double TOLERANCE = 0.2;

  private long lastMillis = -1;
  private long shortestMillis = Long.MAX_VALUE;
  private int gaps;
  private long usualMillis;

  /** Notes an arrival, and says whether the pace has changed. */
  boolean changesWith(long nowMillis) {
    if (lastMillis >= 0) {
      shortestMillis = Math.min(shortestMillis, nowMillis - lastMillis);
      gaps++;
    }
    lastMillis = nowMillis;
    if (gaps < GAPS) {
      return false;
    }
    boolean changed = Math.abs(shortestMillis - usualMillis) > TOLERANCE * usualMillis;
    expect(Duration.ofMillis(shortestMillis));
    return changed;
  }

  void expect(Duration gap) {
    usualMillis = gap.toMillis();
    shortestMillis = Long.MAX_VALUE;
    gaps = 0;
  }
}
