package io.dormouse.radio.field;

import java.util.ArrayList;
import java.util.List;

/**
 * Which frames and readings of one boot of a node have arrived.
 *
 * <p>An urgent frame can overtake hundreds in a full queue, so this keeps the gaps rather than a
 * short bitmap. Forgetting a gap can cost a very late frame, but never admits a replay.
 */
final class ReplayWindow {
  private static final int WIDTH = 16_384;
  private static final int MOST_GAPS = 128;
  private static final int STORED_GAPS = 8;
  private static final int JUST_BOOTED = 64;
  private static final long NONE = -1;
  private static final long UNKNOWN = -2;

  private final long boot;
  // Oldest first, all below the highest number.
  private final List<Gap> gaps = new ArrayList<>(0);
  private long highest = NONE;
  private long lastReading = NONE;

  /** A boot of which nothing has been heard yet. */
  ReplayWindow(long boot) {
    this.boot = boot;
  }

  /**
   * For a node that the gateway has no record of. If it has been running for long, its earlier
   * frames may have reached a gateway before this one, so they count as spent, and its earlier
   * readings not as missed.
   */
  static ReplayWindow firstHeard(Message message) {
    ReplayWindow window = new ReplayWindow(message.boot());
    if (message.number() >= JUST_BOOTED) {
      window.highest = message.number() - 1;
      window.lastReading = UNKNOWN;
    }
    for (Message.Item item : message.items()) {
      if (item instanceof ReadingField reading) {
        window.lastReading = reading.sequence() - 1;
      }
    }
    return window;
  }

  long boot() {
    return boot;
  }

  long highest() {
    return highest;
  }

  boolean isFresh(long number) {
    return number > highest || (highest - number < WIDTH && gapHolding(number) >= 0);
  }

  /** Takes a fresh number. */
  void spend(long number) {
    if (number > highest) {
      open(gaps.size(), highest + 1, number);
      highest = number;
    } else {
      int index = gapHolding(number);
      Gap gap = gaps.remove(index);
      open(index, number + 1, gap.end);
      open(index, gap.first, number);
    }
    while (!gaps.isEmpty() && (gaps.size() > MOST_GAPS || highest - gaps.get(0).end >= WIDTH)) {
      gaps.remove(0);
    }
  }

  /** How many readings this one shows to be missing; -1 if it was itself thought missing. */
  int missedBefore(long sequence) {
    long missed = lastReading == UNKNOWN ? 0 : Math.max(-1, sequence - lastReading - 1);
    lastReading = Math.max(lastReading, sequence);
    return (int) Math.min(missed, Integer.MAX_VALUE);
  }

  /** Only the newest gaps, since this is stored with every frame. */
  void write(WireWriter out) {
    List<Gap> newest = gaps.subList(Math.max(0, gaps.size() - STORED_GAPS), gaps.size());
    out.number(boot).number(highest).number(lastReading - UNKNOWN).u8(newest.size());
    newest.forEach(gap -> out.number(highest - gap.end).number(gap.end - gap.first));
  }

  static ReplayWindow read(WireReader in) {
    ReplayWindow window = new ReplayWindow(in.number());
    window.highest = in.number();
    window.lastReading = in.number() + UNKNOWN;
    for (int left = in.u8(); left > 0; left--) {
      long end = window.highest - in.number();
      window.open(window.gaps.size(), end - in.number(), end);
    }
    return window;
  }

  private void open(int index, long first, long end) {
    if (first < end) {
      gaps.add(index, new Gap(first, end));
    }
  }

  private int gapHolding(long number) {
    int index = gaps.size() - 1;
    while (index >= 0 && gaps.get(index).first > number) {
      index--;
    }
    return index >= 0 && number < gaps.get(index).end ? index : -1;
  }

  /** The numbers from {@code first} to just before {@code end}. */
  private record Gap(long first, long end) {}
}
