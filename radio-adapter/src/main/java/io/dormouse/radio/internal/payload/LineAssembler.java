package io.dormouse.radio.internal.payload;

import io.dormouse.analytics.model.Durations;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Finds one sender's messages in frames that are cut anywhere. Until it has ended a line, it may be
 * one that never does, so unfinished text is held for a while and then taken as a message.
 */
final class LineAssembler {
  /**
   * How long the rest of a line may take to come, and how long before the sender's ways are known.
   */
  static final Duration PATIENCE = Duration.ofSeconds(2);

  static final Duration FIRST_PATIENCE = Duration.ofSeconds(4);

  private static final int MESSAGES_TO_KNOW = 3;
  private static final int LONGEST_LINE_BYTES = 2048;
  private static final int MOST_WAITING = 256;
  private static final int MOST_LATE_PARTS = 8;

  private final Consumer<Line> out;

  /** Messages that a line end could still show to be parts of one. */
  private final Deque<Line> waiting = new ArrayDeque<>();

  private @Nullable Line open;
  private String lastFrame = "";
  private int alikeFrames;
  private boolean endsLines;

  /** The longest pause between the waiting messages, if all may be the values of one. */
  private @Nullable Duration listPause;

  /** Whether messages have come without a break for longer than one is waited for. */
  private boolean streaming;

  private int unendedMessages;
  private int lateParts;

  LineAssembler(Consumer<Line> out) {
    this.out = out;
  }

  /** A line with values has shown whether the sender ends its lines. A greeting does not. */
  void learn(boolean endsItsLines) {
    endsLines = endsItsLines;
    unendedMessages = endsItsLines ? 0 : Math.min(MESSAGES_TO_KNOW, unendedMessages + 1);
  }

  /** Takes a frame's bytes, one to a character. */
  void add(String frame, Duration now) {
    if (open != null) {
      meet(open, frame, now);
    }
    lastFrame = frame;
    boolean afterMark = false;
    for (int i = 0; i < frame.length(); i++) {
      char c = frame.charAt(i);
      boolean ends = c == '\0' || (isLineEnd(c) && (open == null || !open.spansLines()));
      if (c == '{' && open != null && open.cannotNest()) {
        close(Line.End.INTERRUPTION);
      }
      if (!ends) {
        open = open == null ? new Line(afterMark, now) : open;
        open.arrivedAt = now;
        ends = open.append(c);
      }
      if (ends) {
        afterMark = true;
        close(Line.End.MARK);
      }
    }
    if (open != null && (open.length() > LONGEST_LINE_BYTES || lateParts > MOST_LATE_PARTS)) {
      endsLines = false;
      close(Line.End.UNCLEAR);
    }
  }

  /** The uptime at which {@link #expire} has work; null if there is none. */
  @Nullable Duration deadline() {
    Line oldest = waiting.isEmpty() ? open : waiting.element();
    return oldest == null || endsLines
        ? null
        : oldest.arrivedAt.plus(knowsNoLines() ? PATIENCE : FIRST_PATIENCE);
  }

  void expire(Duration now) {
    for (Duration due = deadline(); due != null && due.compareTo(now) <= 0; due = deadline()) {
      if (waiting.isEmpty()) {
        streaming = false;
        close(Line.End.SILENCE);
      } else if (open != null && hasListEnded(open, now)) {
        gather(open);
      } else {
        streaming = true;
        out.accept(waiting.remove());
      }
    }
  }

  /** Nothing more will come. Unless the sender is known to end no lines, what is left is a part. */
  void finish() {
    boolean whole = knowsNoLines();
    if (!whole) {
      waiting.forEach(line -> line.end = Line.End.UNCLEAR);
    }
    close(whole ? Line.End.SILENCE : Line.End.UNCLEAR);
  }

  int heldBytes() {
    int bytes = open == null ? 0 : open.heldBytes();
    for (Line line : waiting) {
      bytes += line.heldBytes();
    }
    return bytes;
  }

  private boolean hasListEnded(Line last, Duration now) {
    return !streaming
        && listPause != null
        && now.minus(last.arrivedAt).compareTo(listPause.plus(listPause.dividedBy(4))) > 0;
  }

  private boolean knowsNoLines() {
    return unendedMessages == MESSAGES_TO_KNOW;
  }

  private void meet(Line before, String frame, Duration now) {
    Duration pause = now.minus(before.arrivedAt);
    boolean late = pause.compareTo(endsLines ? PATIENCE : FIRST_PATIENCE) > 0;
    boolean hasEnd =
        frame.indexOf('\n') >= 0 || frame.indexOf('\r') >= 0 || frame.indexOf('\0') >= 0;
    if (endsLines || (hasEnd && !knowsNoLines())) {
      Line line = gather(before);
      lateParts += late ? 1 : 0;
      line.joinedLate |= late;
      switch (Continuation.withinLine(line, frame, late)) {
        case JOIN -> line.noteSeam(frame.charAt(0));
        case CUT, LIKELY_CUT, LIST -> close(Line.End.INTERRUPTION);
        case UNCLEAR -> line.end = Line.End.UNCLEAR;
      }
      return;
    }
    Continuation continuation = Continuation.betweenMessages(before, frame, pause);
    // Two whole numbers at once may be the halves of one. Three are a stream.
    alikeFrames =
        continuation != Continuation.CUT
                && frame.length() > 1
                && Continuation.isAlike(lastFrame, frame)
            ? alikeFrames + 1
            : 0;
    if (continuation == Continuation.JOIN) {
      before.noteSeam(frame.charAt(0));
    } else if (continuation == Continuation.CUT) {
      close(Line.End.SILENCE);
    } else {
      Duration earlier = waiting.isEmpty() ? Duration.ZERO : listPause;
      listPause =
          continuation == Continuation.LIST && earlier != null
              ? Durations.max(earlier, pause)
              : null;
      cutForNow(before, continuation == Continuation.UNCLEAR, now);
    }
  }

  private void cutForNow(Line before, boolean unclear, Duration now) {
    Line next = new Line(false, now);
    if (unclear && alikeFrames < 2) {
      before.end = Line.End.UNCLEAR;
      next.end = Line.End.UNCLEAR;
    } else if (unclear && !waiting.isEmpty()) {
      before.end = Line.End.SILENCE;
      waiting.getLast().end = Line.End.SILENCE;
    }
    waiting.add(before);
    open = next;
    if (waiting.size() > MOST_WAITING) {
      out.accept(waiting.remove());
    }
  }

  /** A line end has come after all, so what seemed to be several messages is one line. */
  private Line gather(Line last) {
    if (waiting.isEmpty()) {
      return last;
    }
    Line line = waiting.remove();
    waiting.forEach(line::append);
    waiting.clear();
    line.append(last);
    line.end = Line.End.SILENCE;
    open = line;
    return line;
  }

  private void close(Line.End end) {
    while (!waiting.isEmpty()) {
      out.accept(waiting.remove());
    }
    Line line = open;
    open = null;
    lateParts = 0;
    if (line != null) {
      line.end = line.end == Line.End.UNCLEAR ? Line.End.UNCLEAR : end;
      out.accept(line);
    }
  }

  private static boolean isLineEnd(char c) {
    return c == '\n' || c == '\r';
  }
}
