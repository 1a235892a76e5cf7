package io.dormouse.config.schema;

import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** The wording of messages about keys and choices. */
final class KeyMessages {
  private static final int LONGEST_QUOTE = 60;

  private KeyMessages() {}

  /** "a, b or c". */
  static String either(Collection<String> choices) {
    List<String> all = List.copyOf(choices);
    int last = all.size() - 1;
    return last < 1
        ? String.join("", all)
        : String.join(", ", all.subList(0, last)) + " or " + all.get(last);
  }

  /** "latencyP95" and "ALWAYS_ON" become "latency-p95" and "always-on". */
  static String kebab(String name) {
    return name.replaceAll("([a-z0-9])([A-Z])", "$1-$2").replace('_', '-').toLowerCase(Locale.ROOT);
  }

  /** The user's text, made safe for one line of a log. */
  static String shown(String text) {
    String line = text.replaceAll("\\p{Cntrl}", "?");
    return line.length() > LONGEST_QUOTE ? line.substring(0, LONGEST_QUOTE) + "..." : line;
  }

  /** Asks after the candidate that {@code typed} most resembles, if it resembles any. */
  static Optional<String> didYouMean(String typed, Collection<String> candidates) {
    String wanted = kebab(shown(typed));
    return candidates.stream()
        .filter(candidate -> resembles(wanted, kebab(candidate)))
        .min(Comparator.comparingInt(candidate -> distance(wanted, kebab(candidate))))
        .map(candidate -> "did you mean '" + candidate + "'?");
  }

  private static boolean resembles(String typed, String candidate) {
    int shorter = Math.min(typed.length(), candidate.length());
    return distance(typed, candidate) <= Math.max(1, shorter / 3)
        || (shorter >= 3 && (typed.contains(candidate) || candidate.contains(typed)));
  }

  /** Edit distance, in which swapping two neighbours is one edit. */
  private static int distance(String a, String b) {
    int[][] edits = new int[a.length() + 1][b.length() + 1];
    for (int i = 0; i <= a.length(); i++) {
      for (int j = 0; j <= b.length(); j++) {
        if (i == 0 || j == 0) {
          edits[i][j] = i + j;
          continue;
        }
        int replace = edits[i - 1][j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
        edits[i][j] = Math.min(replace, 1 + Math.min(edits[i - 1][j], edits[i][j - 1]));
        if (i > 1
            && j > 1
            && a.charAt(i - 1) == b.charAt(j - 2)
            && a.charAt(i - 2) == b.charAt(j - 1)) {
          edits[i][j] = Math.min(edits[i][j], edits[i - 2][j - 2] + 1);
        }
      }
    }
    return edits[a.length()][b.length()];
  }
}
