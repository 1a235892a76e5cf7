package io.dormouse.radio.stock;

import io.dormouse.analytics.model.StockTraits.Pace;
import java.util.Arrays;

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

  /** A timer with jitter keeps its gaps within this ratio, which events hardly ever do for long. */
  private static final int WIDEST_JITTER = 4;

  /**
   * An installer opens and shuts a door quite evenly. A bit that toggles for longer is a heartbeat.
   */
  private static final int MOST_TEST_TOGGLES = 30;

  private final int[] gapsMillis = new int[GAPS];
  private int seen;
  private int togglesInARow;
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

  /** Notes a frame. {@code toggled} says whether it reports that a contact has changed. */
  void add(long nowMillis, boolean toggled) {
    togglesInARow = toggled ? Math.min(togglesInARow + 1, MOST_TEST_TOGGLES + 1) : 0;
    if (toggled && togglesInARow <= MOST_TEST_TOGGLES) {
      return;
    }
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
    int[] sorted = Arrays.stream(gapsMillis, 0, count).sorted().toArray();
    boolean bounded = sorted[count - 1] <= (long) WIDEST_JITTER * sorted[0];
    if (recurringMillis >= REGULAR_TIME * allMillis || (bounded && count >= GAPS / 2)) {
      pace = Pace.REGULAR;
    } else if (recurring < IRREGULAR_GAPS * count && isScattered(sorted)) {
      pace = Pace.EVENTS;
    }
  }

  /** A node that has been regular is allowed a lost frame, and one outage. */
  private boolean isScattered(int[] sorted) {
    int count = sorted.length;
    return pace == Pace.REGULAR
        ? count >= GAPS / 2 && sorted[count - 2] > 2L * WIDEST_JITTER * sorted[0]
        : count > RECURRENCES && sorted[count - 1] > (long) WIDEST_JITTER * sorted[0];
  }

  private boolean recurs(int gap, int count) {
    int alike = 0;
    for (int i = 0; i < count; i++) {
      alike += Math.abs(gapsMillis[i] - gap) <= TOLERANCE * gap + JITTER_MILLIS ? 1 : 0;
    }
    return alike >= RECURRENCES;
  }
}
