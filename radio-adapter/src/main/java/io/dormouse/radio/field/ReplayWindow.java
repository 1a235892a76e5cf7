package io.dormouse.radio.field;

/** Which frames and readings of one boot of a node have arrived. */
final class ReplayWindow {
  private static final long NO_READING = -1;

  private final long boot;
  private long highest;
  // Bit n stands for the frame numbered highest - n.
  private long seen;
  private long lastReading = NO_READING;

  /** A boot of which nothing has been heard yet. */
  ReplayWindow(long boot) {
    this.boot = boot;
  }

  /**
   * For a node that the gateway has no record of. If it has been running for long, its earlier
   * frames may have reached a gateway before this one, so they count as spent.
   */
  static ReplayWindow firstHeard(Message message) {
    ReplayWindow window = new ReplayWindow(message.boot());
    if (message.number() >= Long.SIZE) {
      window.highest = message.number();
      window.seen = ~1L;
    }
    for (Message.Item item : message.items()) {
      if (item instanceof Sample sample) {
        window.lastReading = sample.sequence() - 1;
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
    return number > highest
        || (highest - number < Long.SIZE && ((seen >>> (highest - number)) & 1) == 0);
  }

  void spend(long number) {
    if (number > highest) {
      seen = number - highest < Long.SIZE ? seen << (number - highest) : 0;
      highest = number;
    }
    seen |= 1L << (highest - number);
  }

  /** How many readings this one shows to be missing; -1 if it was itself thought missing. */
  int missedBefore(long sequence) {
    long missed = Math.max(-1, sequence - lastReading - 1);
    lastReading = Math.max(lastReading, sequence);
    return (int) Math.min(missed, Integer.MAX_VALUE);
  }

  void write(WireWriter out) {
    out.number(boot).number(highest).fixed(seen, 8).number(lastReading + 1);
  }

  static ReplayWindow read(WireReader in) {
    ReplayWindow window = new ReplayWindow(in.number());
    window.highest = in.number();
    window.seen = in.fixed(8);
    window.lastReading = in.number() - 1;
    return window;
  }
}
