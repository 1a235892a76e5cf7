package io.dormouse.radio.internal.payload;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Knows what one sender's lines look like, and so recognises what a lost frame leaves of one. A
 * shape is a line's keys in order, with an empty one for each bare value. Frames carry no numbers,
 * so a loss that leaves the shape as it was cannot be noticed.
 */
final class LineShapes {
  /** Stands for a first value that is no number, as the unit of a lost one is not. */
  private static final String WORD = " ";

  private static final int MOST_SHAPES = 16;
  private static final int SHAPE_BYTES = 100;
  private static final int KEY_BYTES = 52;

  /** Counts are halved this often, so that the shapes of an earlier sketch are forgotten. */
  private static final int HALF_LIFE_LINES = 64;

  /** A doubtful shape is real once it has come so often in a row, or is common without that. */
  private static final int IN_A_ROW = 5;

  private static final int SIGHTINGS = 3;
  private static final int RAREST_REAL = 4;

  private final Map<List<String>, Seen> shapes = new HashMap<>();
  private List<String> previous = List.of();
  private boolean previousInterrupted;
  private boolean splitsLines;
  private boolean splitsKeys;
  private int inARow;
  private int lines;

  static List<String> of(List<LineItem> items) {
    List<String> shape = new ArrayList<>(items.size());
    items.forEach(item -> shape.add(item.key()));
    if (items.get(0).isBare() && items.get(0).isWord()) {
      shape.set(0, WORD);
    }
    return shape;
  }

  /** Whether it is what remains of a line of the other shape once its start is lost. */
  static boolean isTail(List<String> shape, List<String> whole) {
    int from = whole.size() - shape.size();
    if (from < 0 || shape.equals(whole)) {
      return false;
    }
    // Up to its first key, it may be anything that has lost one.
    int first = 0;
    while (first < shape.size() - 1 && shape.get(first).isBlank()) {
      first++;
    }
    if (!shape
        .subList(first + 1, shape.size())
        .equals(whole.subList(from + first + 1, whole.size()))) {
      return false;
    }
    String key = shape.get(first);
    String wholeKey = whole.get(from + first);
    if (key.equals(wholeKey)) {
      // A whole key still names its value rightly, but bare values would move to other places.
      return first > 0 || shape.contains("");
    }
    // The key has lost its start, or gained the unit of the value before it.
    return (wholeKey.endsWith(key) && (first == 0 || !key.isEmpty()))
        || key.endsWith(" " + wholeKey);
  }

  /** Roughly the heap that a shape takes. */
  static int bytesOf(List<String> shape) {
    int bytes = SHAPE_BYTES;
    for (String key : shape) {
      bytes += KEY_BYTES + key.length();
    }
    return bytes;
  }

  int heldBytes() {
    int bytes = 0;
    for (List<String> shape : shapes.keySet()) {
      bytes += bytesOf(shape);
    }
    return bytes;
  }

  boolean isEmpty() {
    return shapes.isEmpty();
  }

  /**
   * Whether the sender has left its line ends off so often that it must have stopped sending them.
   */
  boolean hasStoppedEndingLines() {
    return previousInterrupted && inARow >= IN_A_ROW;
  }

  /**
   * Notes a line, and says whether its values can be believed.
   *
   * @param oddStart whether it starts as no whole line is likely to
   */
  boolean admit(Line line, List<String> shape, boolean oddStart) {
    boolean interrupted = line.end == Line.End.INTERRUPTION;
    boolean mayBeTheRest = previousInterrupted && shape.get(0).isEmpty() && !shape.equals(previous);
    inARow = shape.equals(previous) && interrupted == previousInterrupted ? inARow + 1 : 1;
    previous = shape;
    previousInterrupted = interrupted;
    splitsLines |= line.joined;
    splitsKeys |= line.joinedInKey;
    Seen seen = count(shape);
    if (interrupted || ((oddStart || (mayBeTheRest && !seen.whole)) && !line.startSeen)) {
      return inARow >= IN_A_ROW
          || (seen.count >= SIGHTINGS && !seen.whole && rival(line, shape) == null);
    }
    Seen rival = seen.whole ? null : rival(line, shape);
    if (rival == null || (seen.count > 1 && isAnotherKind(line, shape))) {
      seen.whole = true;
      return true;
    }
    // On a poor link, the same remains of a split line come often, so their number proves nothing.
    boolean lossWouldRecur = line.joined ? line.joinedLate : splitsLines;
    return inARow >= IN_A_ROW
        || (seen.count >= SIGHTINGS && !lossWouldRecur && RAREST_REAL * seen.count >= rival.count);
  }

  /** Whether only a cut of a sort that the sender has never made could have left this twice. */
  private boolean isAnotherKind(Line line, List<String> shape) {
    if (line.joined || shape.contains("")) {
      return !splitsLines && shape.get(0).equals(WORD);
    }
    return line.end == Line.End.MARK
        ? !splitsKeys && !(splitsLines && shape.get(0).contains(" "))
        : !splitsLines;
  }

  /** A known shape of which the line could be the damaged remains. */
  private @Nullable Seen rival(Line line, List<String> shape) {
    for (Map.Entry<List<String>, Seen> known : shapes.entrySet()) {
      List<String> whole = known.getKey();
      boolean lostStart = !line.startSeen && isTail(shape, whole);
      boolean lostEnd =
          line.end != Line.End.MARK
              && whole.size() >= shape.size()
              && whole.subList(0, shape.size()).equals(shape);
      boolean lostMiddle =
          line.joined && (line.joinedInValue || shape.contains("")) && whole.containsAll(shape);
      if (known.getValue().whole && (lostStart || lostEnd || lostMiddle)) {
        return known.getValue();
      }
    }
    return null;
  }

  private Seen count(List<String> shape) {
    if (++lines == HALF_LIFE_LINES) {
      lines = 0;
      shapes.values().forEach(seen -> seen.count /= 2);
      shapes.values().removeIf(seen -> seen.count == 0);
    }
    if (shapes.size() == MOST_SHAPES && !shapes.containsKey(shape)) {
      shapes
          .values()
          .remove(Collections.min(shapes.values(), Comparator.comparingInt(seen -> seen.count)));
    }
    Seen seen = shapes.computeIfAbsent(shape, unknown -> new Seen());
    seen.count++;
    return seen;
  }

  private static final class Seen {
    int count;

    /** Whether it has come in a line that nothing spoke against. */
    boolean whole;
  }
}
