package io.dormouse.radio.stock;

import io.dormouse.analytics.model.SleepCycle;

/**
 * The pace at which a node's frames arrive. A node does not announce a power cycle, but one that
 * loses its tuned sleep period changes its pace.
 */
final class PaceChangeDetector {
  /** The shortest of so many gaps is the true one, unless a frame was lost in each. */
  private static final int GAPS = 4;

  private static final double TOLERANCE = 0.2;

  private long lastMillis = -1;
  private long shortestMillis = Long.MAX_VALUE;
  private int gaps;
  private long usualMillis;
  private long awakeGapMillis;

  /** Notes an arrival, and says whether the pace has changed. */
  boolean changesWith(long nowMillis) {
    if (lastMillis >= 0 && nowMillis - lastMillis >= awakeGapMillis) {
      shortestMillis = Math.min(shortestMillis, nowMillis - lastMillis);
      gaps++;
    }
    lastMillis = nowMillis;
    if (gaps < GAPS) {
      return false;
    }
    boolean changed = Math.abs(shortestMillis - usualMillis) > TOLERANCE * usualMillis;
    startOver(shortestMillis);
    return changed;
  }

  /** The gaps between the samples of one wake stay the same whatever the sleep, so do not count. */
  void expect(SleepCycle cycle) {
    awakeGapMillis = Math.round(cycle.sampleEvery().toMillis() * (1 + TOLERANCE / 2));
    startOver(cycle.longestGap().toMillis());
  }

  private void startOver(long gapMillis) {
    usualMillis = gapMillis;
    shortestMillis = Long.MAX_VALUE;
    gaps = 0;
  }
}
