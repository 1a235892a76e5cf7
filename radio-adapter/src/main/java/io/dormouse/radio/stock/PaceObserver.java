package io.dormouse.radio.stock;

import io.dormouse.analytics.model.StockTraits.Pace;

/**
 * Tells a node that sends by a timer from one that sends when something happens. A timer's gaps
 * recur, even in bursts or with frames lost, and those between events do not.
 */
final class PaceObserver {
  private static final int GAPS = 16;
  private static final int RECURRENCES = 3;
  private static final double TOLERANCE = 0.05;
  private static final int JITTER_MILLIS = 50;

  /** Frames that follow each other sooner are one message, or one event that bounces. */
  private static final int SHORTEST_GAP_MILLIS = 1000;

  /**
   * The shares of time in recurring gaps above which a node is regular, and below which it is not.
   */
  private static final double REGULAR = 0.7;

  private static final double IRREGULAR = 0.3;

  private final int[] gapsMillis = new int[GAPS];
  private int seen;
  private long lastMillis = -1;
  private Pace pace = Pace.UNKNOWN;

  Pace pace() {
    return pace;
  }

  /** What to go by until the gaps tell. */
  void presume(Pace likely) {
    if (pace == Pace.UNKNOWN) {
      pace = likely;
    }
  }

  /** Notes a frame that may have been sent by a timer. */
  void add(long nowMillis) {
    if (lastMillis < 0) {
      lastMillis = nowMillis;
    } else if (nowMillis - lastMillis >= SHORTEST_GAP_MILLIS - JITTER_MILLIS) {
      gapsMillis[seen % GAPS] = (int) Math.min(Integer.MAX_VALUE, nowMillis - lastMillis);
      lastMillis = nowMillis;
      seen = seen + 1 == 2 * GAPS ? GAPS : seen + 1;
      if (pace != Pace.REGULAR || seen % (GAPS / 2) == 0) {
        judge(Math.min(seen, GAPS));
      }
    }
  }

  private void judge(int count) {
    long all = 0;
    long recurring = 0;
    int longestOdd = 0;
    for (int i = 0; i < count; i++) {
      all += gapsMillis[i];
      if (recurs(gapsMillis[i], count)) {
        recurring += gapsMillis[i];
      } else {
        longestOdd = Math.max(longestOdd, gapsMillis[i]);
      }
    }
    // One outage says nothing against a timer.
    if (recurring >= REGULAR * all) {
      pace = Pace.REGULAR;
    } else if (count >= (pace == Pace.REGULAR ? GAPS / 2 : RECURRENCES + 1)
        && recurring < IRREGULAR * (all - longestOdd)) {
      pace = Pace.EVENTS;
    }
  }

  private boolean recurs(int gap, int count) {
    int alike = 0;
    for (int i = 0; i < count; i++) {
      alike += Math.abs(gapsMillis[i] - gap) <= TOLERANCE * gap + JITTER_MILLIS ? 1 : 0;
    }
    return alike >= RECURRENCES;
  }
}
