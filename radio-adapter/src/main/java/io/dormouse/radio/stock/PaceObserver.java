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

  /** A node is regular if recurring gaps fill this share of its time. */
  private static final double REGULAR_TIME = 0.7;

  /** If they do not, and are also less than this share of its gaps, it speaks on events. */
  private static final double IRREGULAR_GAPS = 0.55;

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
      if (pace != Pace.REGULAR || seen < GAPS || seen % (GAPS / 2) == 0) {
        judge(Math.min(seen, GAPS));
      }
    }
  }

  private void judge(int count) {
    long allMillis = 0;
    long recurringMillis = 0;
    int recurring = 0;
    for (int i = 0; i < count; i++) {
      allMillis += gapsMillis[i];
      if (recurs(gapsMillis[i], count)) {
        recurringMillis += gapsMillis[i];
        recurring++;
      }
    }
    // The pauses between long bursts, or one outage, take most of the time but are few.
    if (recurringMillis >= REGULAR_TIME * allMillis) {
      pace = Pace.REGULAR;
    } else if (count >= (pace == Pace.REGULAR ? GAPS / 2 : RECURRENCES + 1)
        && recurring < IRREGULAR_GAPS * count) {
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
