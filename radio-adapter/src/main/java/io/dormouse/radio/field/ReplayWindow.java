package io.dormouse.radio.field;

/**
 * Which frames and readings of one boot of a node have arrived.
 *
 * <p>An urgent frame can overtake hundreds in a full queue, so this keeps the gaps rather than a
 * short bitmap. Forgetting a gap can cost a very late frame, but never admits a replay.
 */
final class ReplayWindow {
  private static final int WIDTH = 16_384;
  private static final int STORED_GAPS = 8;
  private static final int JUST_BOOTED = 64;
  private static final long NONE = -1;

  private final long boot;
  private final ReadingSequence readings;
  private final Gaps gaps = new Gaps();
  private long highest;

  /** A boot of which nothing has been heard yet. */
  ReplayWindow(long boot) {
    this(boot, NONE, ReadingSequence.fromBoot());
  }

  private ReplayWindow(long boot, long highest, ReadingSequence readings) {
    this.boot = boot;
    this.highest = highest;
    this.readings = readings;
  }

  /**
   * For a node that the gateway has no record of. If it has been running for long, its earlier
   * frames may have reached a gateway before this one, so they count as spent, and its earlier
   * readings not as missing.
   */
  static ReplayWindow firstHeard(Message message) {
    return message.number() < JUST_BOOTED
        ? new ReplayWindow(message.boot(), NONE, ReadingSequence.joinedEarly(message))
        : new ReplayWindow(message.boot(), message.number() - 1, ReadingSequence.joinedLate());
  }

  long boot() {
    return boot;
  }

  long highest() {
    return highest;
  }

  ReadingSequence readings() {
    return readings;
  }

  boolean isFresh(long number) {
    return number > highest || (highest - number < WIDTH && gaps.contains(number));
  }

  /** Takes a fresh number. */
  void spend(long number) {
    if (number > highest) {
      gaps.add(highest + 1, number);
      highest = number;
    } else {
      gaps.remove(number);
    }
    gaps.forgetBelow(highest - WIDTH);
  }

  /** Only the newest gaps, since this is stored with every frame. */
  void write(WireWriter out) {
    out.number(boot).number(highest);
    readings.writeLatest(out);
    gaps.write(out, highest, STORED_GAPS);
  }

  static ReplayWindow read(WireReader in) {
    ReplayWindow window =
        new ReplayWindow(in.number(), in.number(), ReadingSequence.readLatest(in));
    window.gaps.restore(in, window.highest);
    return window;
  }
}
