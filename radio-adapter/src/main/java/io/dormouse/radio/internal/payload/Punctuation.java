package io.dormouse.radio.internal.payload;

import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Settles what the commas, colons and slashes between digits mean, before a line is split. */
final class Punctuation {
  private static final String NUMBER = "[-+]?\\d++(?:\\.\\d++)?";
  private static final Pattern CLOCK_OR_ADDRESS =
      Pattern.compile(
          "(?<![\\w.])(?:(?:\\p{XDigit}{2}:){5,7}\\p{XDigit}{2}"
              + "|(?:\\d{4}-\\d\\d-\\d\\dT)?[0-2]?\\d:(?:[0-5]?\\d:[0-5]?\\d(?:\\.\\d{3})?|[0-5]\\d)(?:Z|[+-]\\d\\d:?\\d\\d)?)(?![\\w.:])");
  private static final Pattern DATE = Pattern.compile("\\d{1,4}/\\d{1,2}/(?:\\d\\d|\\d{4})");
  private static final Pattern ONLY_NUMBERS = Pattern.compile(NUMBER + "(?:[:/]" + NUMBER + ")++");

  private static final Pattern DECIMAL_POINT = Pattern.compile("\\d\\.\\d");
  private static final Pattern PAIR =
      Pattern.compile("(?<![\\d.]|\\d,)(\\d++),(\\d++)(?![.]|,\\d)");
  private static final Pattern KEYED_THOUSANDS =
      Pattern.compile("[:=] *+[-+]?[1-9]\\d{0,2}(?:,\\d{3})++(?:\\.\\d|$| )");
  private static final Pattern SEPARATING_COMMA =
      Pattern.compile("\\d,\\d++,\\d|(?<!\\d),\\S|,[^\\d\\s]");
  private static final Pattern OTHER_SEPARATOR = Pattern.compile("\\S\\s*[;\\t]\\s*\\S");
  private static final Pattern ENDS_IN_KEY = Pattern.compile("[:=]\\s*[-+]?$");
  private static final Pattern NEXT_WORD = Pattern.compile(" ?([^\\s,;|]*)");

  private Punctuation() {}

  /** Makes words of clock times and addresses, and a list of numbers between colons or slashes. */
  static String colons(String line) {
    if (!follows(line, ':') && !follows(line, '/')) {
      return line;
    }
    String masked =
        CLOCK_OR_ADDRESS.matcher(line).replaceAll(found -> "0-" + found.group().replace(':', '-'));
    return ONLY_NUMBERS.matcher(masked).matches() && !DATE.matcher(masked).matches()
        ? masked.replace(':', ' ').replace('/', ' ')
        : masked;
  }

  /**
   * Turns decimal commas into points, where the line shows that they are no separators.
   *
   * @param separatedOtherwise whether the settings name another separator
   */
  static String commas(String line, boolean separatedOtherwise) {
    if (!follows(line, ',') || !hasCommaBeforeDigit(line)) {
      return line;
    }
    boolean keyed = line.indexOf('=') >= 0 || line.indexOf(':') >= 0;
    if (keyed
        && (!separatedOtherwise || line.contains("."))
        && KEYED_THOUSANDS.matcher(line).find()) {
      throw unclear();
    }
    if (DECIMAL_POINT.matcher(line).find()) {
      return line;
    }
    List<MatchResult> pairs = PAIR.matcher(line).results().toList();
    boolean separating = SEPARATING_COMMA.matcher(line).find();
    boolean decimal = !separating && (separatedOtherwise || OTHER_SEPARATOR.matcher(line).find());
    StringBuilder settled = new StringBuilder(line);
    for (MatchResult pair : pairs) {
      boolean afterKey = keyed && ENDS_IN_KEY.matcher(line).region(0, pair.start()).find();
      if (decimal || afterKey || (!separating && pairs.size() > 1)) {
        boolean thousands = pair.group(2).length() == 3 && pair.group(1).matches("[1-9]\\d{0,2}");
        if ((thousands && !separatedOtherwise) || !(decimal || hasUnitAt(line, pair.end()))) {
          throw unclear();
        }
        settled.setCharAt(pair.end(1), '.');
      }
    }
    return settled.toString();
  }

  private static boolean hasUnitAt(String line, int at) {
    Matcher word = NEXT_WORD.matcher(line).region(at, line.length());
    return word.lookingAt() && Quantity.unit(word.group(1)) != null;
  }

  /** Spares most lines the patterns. */
  private static boolean follows(String line, char mark) {
    for (int at = line.indexOf(mark, 1); at > 0; at = line.indexOf(mark, at + 1)) {
      if (Quantity.isDigit(line.charAt(at - 1))) {
        return true;
      }
    }
    return false;
  }

  private static boolean hasCommaBeforeDigit(String line) {
    for (int at = line.indexOf(',');
        at >= 0 && at < line.length() - 1;
        at = line.indexOf(',', at + 1)) {
      if (Quantity.isDigit(line.charAt(at + 1))) {
        return true;
      }
    }
    return false;
  }

  static UnreadableException unclear() {
    return new UnreadableException(
        "a comma in it could mark decimals, thousands or the next value; print decimals with a point, or set payload.separator to what parts the values");
  }
}
