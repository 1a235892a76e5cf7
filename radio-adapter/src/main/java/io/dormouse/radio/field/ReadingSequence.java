package io.dormouse.radio.field;

import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/** Which readings of one boot of a node are missing, and which of those it could send again. */
final class ReadingSequence {
  private static final long NONE = -1;
  private static final long UNKNOWN = -2;

  /** A reading may still be on its way when its node has forgotten it, but not so far back. */
  private static final int STRAGGLERS = 64;

  private Gaps missing = new Gaps();
  private NodeLog log = NodeLog.UNKNOWN;

  /** The highest sequence number that has arrived. */
  private long latest;

  /** The node is known to have sent the readings below this. */
  private long end;

  /** This run has counted no reading below this as missed. */
  private long countedFrom;

  private long oldestRemembered;
  private long lastResentInFrame;

  private ReadingSequence(long latest, long end) {
    this.latest = latest;
    this.end = end;
    countedFrom = latest + 1;
  }

  static ReadingSequence fromBoot() {
    return new ReadingSequence(NONE, 0);
  }

  /** The readings before the first one heard are worth asking for, but are no loss of ours. */
  static ReadingSequence joinedEarly(Message first) {
    for (Message.Item item : first.items()) {
      if (item instanceof ReadingField reading) {
        return new ReadingSequence(reading.sequence() - 1, 0);
      }
    }
    return fromBoot();
  }

  /** Starts wherever the node turns out to be. */
  static ReadingSequence joinedLate() {
    return new ReadingSequence(UNKNOWN, 0);
  }

  /**
   * Takes the reading of a fresh frame, and returns how many it shows to be missing, or -1 if it
   * was itself counted so. Empty for a reading that another frame has brought already.
   */
  OptionalInt take(ReadingField reading, long frameNumber) {
    long sequence = reading.sequence();
    if (latest == UNKNOWN && reading.resent()) {
      return OptionalInt.of(0); // An earlier gateway asked for it, and may have those that follow.
    }
    boolean awaited = latest == UNKNOWN || sequence >= end || missing.remove(sequence);
    // A first copy was sealed before its second, so one in a later frame than any has no twin.
    if (!awaited && (reading.resent() || frameNumber < lastResentInFrame)) {
      return OptionalInt.empty();
    }
    extendTo(sequence);
    end = Math.max(end, sequence + 1);
    long missed = Math.max(-1, sequence - latest - 1);
    latest = Math.max(latest, sequence);
    if (reading.resent()) {
      lastResentInFrame = Math.max(lastResentInFrame, frameNumber);
      missed = sequence < countedFrom ? 0 : missed;
    }
    return OptionalInt.of((int) Math.min(missed, Integer.MAX_VALUE));
  }

  /** Takes a report's word on whether the node keeps a log. */
  void noteLog(boolean kept) {
    if (kept) {
      log = NodeLog.KEPT;
    } else if (log == NodeLog.UNKNOWN) {
      log = NodeLog.NONE;
      missing = new Gaps();
    }
  }

  void noteLog(Message.Log span) {
    log = NodeLog.KEPT;
    extendTo(span.end());
    oldestRemembered = Math.max(oldestRemembered, span.oldest());
    missing.forgetBelow(oldestRemembered - STRAGGLERS);
  }

  /** Wants none of the readings that are missing now. */
  void giveUp() {
    log = NodeLog.UNKNOWN;
    missing = new Gaps();
  }

  long end() {
    return end;
  }

  /** Whether any missing reading is worth asking for. */
  boolean wantsAny() {
    return log == NodeLog.KEPT && missing.end() > oldestRemembered;
  }

  boolean wants(long sequence) {
    return sequence >= oldestRemembered && missing.contains(sequence);
  }

  /** The oldest that it wants below a sequence number, as those are the next to be forgotten. */
  @Nullable ResendField oldestWanted(long below, int most) {
    long first = missing.first(oldestRemembered).orElse(below);
    long mask = 0;
    for (int bit = 0; bit < ResendField.SPAN && first + bit < below; bit++) {
      if (Long.bitCount(mask) < most && wants(first + bit)) {
        mask |= 1L << bit;
      }
    }
    return mask == 0 ? null : new ResendField(first, mask);
  }

  /** The part that changes with every reading. */
  void writeLatest(WireWriter out) {
    out.number(latest - UNKNOWN);
  }

  static ReadingSequence readLatest(WireReader in) {
    long latest = in.number() + UNKNOWN;
    return new ReadingSequence(latest, Math.max(0, latest + 1));
  }

  /** Whether {@link #writeMissing} has anything to say. */
  boolean isWorthStoring() {
    return log == NodeLog.KEPT || !missing.isEmpty();
  }

  /** The part that stays as it is while readings arrive in order. */
  void writeMissing(WireWriter out) {
    out.u8(log == NodeLog.KEPT ? 1 : 0).number(lastResentInFrame).number(missing.end());
    out.number(missing.isEmpty() ? 0 : oldestRemembered);
    missing.write(out, missing.end(), Gaps.MOST);
  }

  void restoreMissing(WireReader in) {
    log = in.u8() == 0 ? NodeLog.UNKNOWN : NodeLog.KEPT;
    lastResentInFrame = in.number();
    long top = in.number();
    oldestRemembered = in.number();
    missing.restore(in, top);
    end = Math.max(end, top);
  }

  private void extendTo(long sent) {
    if (latest == UNKNOWN) {
      latest = sent - 1;
    } else if (log != NodeLog.NONE) {
      missing.add(end, sent);
    }
    end = Math.max(end, sent);
  }

  /** Until a node has said whether it keeps one, its gaps are noted but not asked for. */
  private enum NodeLog {
    UNKNOWN,
    NONE,
    KEPT
  }
}
