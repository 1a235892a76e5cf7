package io.dormouse.radio.internal.payload;

import java.time.Duration;

/** One message of text as it is put together, with what is known of how whole it is. */
final class Line {
  private static final int EMPTY_BYTES = 112;

  private final StringBuilder bytes = new StringBuilder();
  private int depth;
  private char quote;

  /**
   * Whether the end of the line before it came in the same frame, so that nothing of it is lost.
   */
  final boolean startSeen;

  /** The uptime at which its latest part came. */
  Duration arrivedAt;

  /** Whether it spans frames, and whether one of them ended within a value or a key. */
  boolean joined;

  boolean joinedInValue;
  boolean joinedInKey;

  /** Whether a part came so late that it may belong to the next line. */
  boolean joinedLate;

  /** How it ended. */
  End end = End.SILENCE;

  Line(boolean startSeen, Duration arrivedAt) {
    this.startSeen = startSeen;
    this.arrivedAt = arrivedAt;
  }

  /**
   * Takes the next byte, and says whether it closes a whole message: JSON, or one such as <21,48>.
   */
  boolean append(char c) {
    if (depth > 0 && last() != '\\' && (quote == 0 ? c == '"' || c == '\'' : c == quote)) {
      quote = quote == 0 ? c : 0;
    }
    boolean bracketed = c == '>' && Quantity.isDigit(last()) && bytes.charAt(0) == '<';
    bytes.append(c);
    if (bracketed) {
      return true;
    }
    if (quote != 0 || (c != '{' && (c != '}' || depth == 0))) {
      return false;
    }
    depth += c == '{' ? 1 : -1;
    return depth == 0 && !raw().stripLeading().startsWith("[");
  }

  void append(Line next) {
    noteSeam(next.bytes.charAt(0));
    next.raw().chars().forEach(c -> append((char) c));
    joinedInValue |= next.joinedInValue;
    joinedInKey |= next.joinedInKey;
    arrivedAt = next.arrivedAt;
  }

  /** The next byte comes from another frame. */
  void noteSeam(char next) {
    joined = true;
    joinedInKey |= Character.isLetter(last()) && Character.isLetter(next);
    joinedInValue |= Quantity.isDigit(last()) || ".-:= ".indexOf(last()) >= 0;
  }

  boolean isInJson() {
    return depth > 0;
  }

  /** JSON may, but none of its strings. */
  boolean spansLines() {
    return depth > 0 && quote == 0;
  }

  /** Whether a brace now must open another message, since this one's JSON has no place for it. */
  boolean cannotNest() {
    return spansLines() && ":=[,".indexOf(lastVisible()) < 0;
  }

  /** A space if there is nothing else. */
  char lastVisible() {
    int at = bytes.length() - 1;
    while (at >= 0 && bytes.charAt(at) <= ' ') {
      at--;
    }
    return at < 0 ? ' ' : bytes.charAt(at);
  }

  int length() {
    return bytes.length();
  }

  int heldBytes() {
    return EMPTY_BYTES + bytes.capacity();
  }

  /** One character for each byte. */
  String raw() {
    return bytes.toString();
  }

  private char last() {
    return bytes.isEmpty() ? '\0' : bytes.charAt(bytes.length() - 1);
  }

  /** What showed that a message was over. */
  enum End {
    /** A line end, a NUL or a closing brace. */
    MARK,
    /** Nothing more came from a sender that ends no lines. */
    SILENCE,
    /** Another began, though the sender does end its lines. So its rest is probably lost. */
    INTERRUPTION,
    /** It cannot be told where it starts or ends. */
    UNCLEAR
  }
}
