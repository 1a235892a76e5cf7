package io.dormouse.radio.internal.payload;

import static java.util.Objects.requireNonNullElse;

import io.dormouse.config.settings.PayloadSettings;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Splits one line of text into its items: JSON, keys with their values, and bare values. */
final class LineParser {
  static final String SEPARATORS = ",;|\t&#";

  private static final String OPENERS = "<([$#!@*";
  private static final String CLOSERS = ">#!*$@";
  private static final String WRAPPERS = "\"'()[]<>";
  private static final Pattern ARRAY_OF_OBJECTS = Pattern.compile("\\s*\\[\\s*\\{");
  private static final Set<String> STARTS_OF_KEYS = Set.of("min", "in", "ph", "bar");
  private static final Pattern KEY_OF_JSON = Pattern.compile("[^\\s,;|]*\\s*[:=]?\\s*$");
  private static final Pattern NMEA_CHECKSUM = Pattern.compile("\\*\\p{XDigit}{2}$");
  private static final Pattern ALIGNING_TAB =
      Pattern.compile("(?<=[,;|&#:=]) *\\t+|\\t+ *(?=[,;|&#:=])");

  private final PayloadSettings settings;
  private final boolean declared;
  private final List<LineItem> items = new ArrayList<>();
  private int place;
  private int plainWords;

  private LineParser(PayloadSettings settings, boolean declared) {
    this.settings = settings;
    this.declared = declared;
  }

  /**
   * {@code declared} says whether the settings name the places, so that a sentence may hold values.
   */
  static List<LineItem> parse(String line, PayloadSettings settings, boolean declared) {
    String separator = settings.separator();
    String text = line.replace('\u2212', '-');
    if (separator == null && (text.indexOf('{') >= 0 || text.indexOf('}') >= 0)) {
      int start =
          ARRAY_OF_OBJECTS.matcher(text).lookingAt() ? text.indexOf('[') : text.indexOf('{');
      if (start < 0) {
        throw LooseJson.broken();
      }
      return withJson(
          text.substring(0, start),
          LooseJson.parse(text.substring(start), settings.words()),
          settings);
    }
    LineParser parser = new LineParser(settings, declared);
    if (separator == null) {
      parser.splitAtAny(Punctuation.commas(Punctuation.colons(unwrapped(text)), false));
    } else {
      parser.splitAt(separator, text);
    }
    return parser.items;
  }

  /** Of what comes before JSON, only keys with numbers are readings. The rest is a log's prefix. */
  private static List<LineItem> withJson(
      String prefix, List<LineItem> json, PayloadSettings settings) {
    if (prefix.isBlank()) {
      return json;
    }
    boolean named = prefix.stripTrailing().endsWith(":") || prefix.stripTrailing().endsWith("=");
    List<LineItem> all = new ArrayList<>();
    Stream.concat(
            parse(named ? KEY_OF_JSON.matcher(prefix).replaceFirst("") : prefix, settings, true)
                .stream()
                .filter(item -> !item.isBare() && !item.isWord()),
            json.stream())
        .forEach(
            item ->
                all.add(new LineItem(item.key(), all.size() + 1, item.quantity(), item.text())));
    return all;
  }

  /** Without the marks by which a receiving sketch would find the line's start and end. */
  private static String unwrapped(String line) {
    String text = line.strip();
    if (text.startsWith("$")) {
      text = NMEA_CHECKSUM.matcher(text).replaceFirst("");
    }
    if (text.indexOf('\t') >= 0) {
      text = ALIGNING_TAB.matcher(text).replaceAll(" ");
    }
    return trim(text, OPENERS, CLOSERS);
  }

  private void splitAtAny(String line) {
    int start = 0;
    for (int at = 0; at <= line.length(); at++) {
      if (at == line.length() || SEPARATORS.indexOf(line.charAt(at)) >= 0) {
        String cell = line.substring(start, at);
        int first = items.size();
        plainWords = 0;
        if (at < line.length() || !cell.isBlank()) {
          cell(cell);
          refuseSentence(items.subList(first, items.size()));
        }
        start = at + 1;
      }
    }
  }

  /** Each cell is one place. Several numbers after a key are its parts, such as three axes. */
  private void splitAt(String separator, String line) {
    String[] cells = line.split(separator.equals(" ") ? "(?<=\\S) +" : Pattern.quote(separator));
    for (int i = 0; i < cells.length; i++) {
      LineParser inner = new LineParser(settings, true);
      inner.splitAtAny(Punctuation.commas(Punctuation.colons(unwrapped(cells[i])), true));
      List<LineItem> parts = inner.items;
      boolean keyed = !parts.isEmpty() && !parts.get(0).isBare();
      if (parts.size() != 1 && !keyed) {
        items.add(new LineItem("", i + 1, parts.isEmpty() ? Quantity.FAILED : null, cells[i]));
        continue;
      }
      boolean list =
          parts.size() > 1
              && parts.stream().skip(1).allMatch(part -> part.isBare() && !part.isWord());
      for (LineItem part : parts) {
        String key = list ? parts.get(0).key() + "." + part.place() : part.key();
        if (part.place() == 1 || !key.isEmpty()) {
          items.add(new LineItem(key, i + 1, part.quantity(), part.text()));
        }
      }
    }
  }

  /** Between two colons or equals signs stand a value, perhaps bare ones, and the next key. */
  private void cell(String cell) {
    String key = "";
    int start = 0;
    for (int at = 0; at <= cell.length(); at++) {
      boolean last = at == cell.length();
      if (last || cell.charAt(at) == ':' || cell.charAt(at) == '=') {
        Deque<String> words = words(cell.substring(start, at));
        if (start == 0 && last && words.isEmpty()) {
          add("", Quantity.FAILED, "");
        }
        boolean valued = !key.isEmpty() && value(key, words, last);
        key = last ? "" : takeKey(words, valued);
        bare(words);
        start = at + 1;
      }
    }
  }

  /** Takes a key's value from the first words, and says whether there was one. */
  private boolean value(String key, Deque<String> words, boolean last) {
    if (words.size() == 1 && !last) {
      String word = words.element();
      int end = Quantity.numberEnd(word);
      add(
          key,
          end == 0 ? null : Quantity.parse(word.substring(0, end), true, settings.words()),
          word.substring(0, end));
      words.clear();
      // A label has no value, and the word is the next key. So is the rest of T=21.5H=48.
      String rest = trim(word.substring(end), "/-_", "");
      if (!rest.isEmpty()) {
        words.add(rest);
      }
      return end > 0;
    }
    String text = requireNonNullElse(words.peek(), "");
    add(key, words.isEmpty() ? Quantity.FAILED : quantity(words, true, last ? 0 : 1), text);
    return true;
  }

  /** The last words, back to a number. There is none after the 21.5 of T:21.5:H:48. */
  private static String takeKey(Deque<String> words, boolean afterValue) {
    if (words.isEmpty() && afterValue) {
      return "";
    }
    StringBuilder key = new StringBuilder(words.isEmpty() ? "" : words.removeLast());
    while (!words.isEmpty() && isPartOfKey(words.getLast())) {
      key.insert(0, words.removeLast() + " ");
    }
    String name = trim(key.toString(), "\"'<[(", "\"'");
    if (name.isEmpty()
        || (!Character.isLetter(name.charAt(0))
            && name.chars().noneMatch(Character::isLetterOrDigit))) {
      throw new UnreadableException("a key in it is missing; a frame may have been lost");
    }
    return name.toLowerCase(Locale.ROOT);
  }

  private static boolean isPartOfKey(String word) {
    return Character.isLetter(word.charAt(0))
        && !word.endsWith("]")
        && !word.endsWith(">")
        && Quantity.parse(word, false, Map.of()) == null;
  }

  private void bare(Deque<String> words) {
    boolean first = true;
    while (!words.isEmpty()) {
      String word = words.element();
      boolean dash = word.length() == 1 && !Character.isLetterOrDigit(word.charAt(0));
      if (dash && !(first && place == 0 && word.equals("-"))) {
        words.remove();
      } else {
        add("", quantity(words, false, 0), word);
      }
      first = false;
    }
  }

  /** Takes the first word, and the unit after it unless it is among the {@code kept} last ones. */
  private @Nullable Quantity quantity(Deque<String> words, boolean keyed, int kept) {
    String word = trim(words.remove(), WRAPPERS, WRAPPERS);
    if (word.equals("-")) {
      // A minus sign that has come loose, or a dash for no value. Neither may become a positive
      // one.
      if (words.size() > kept) {
        words.remove();
      }
      return Quantity.FAILED;
    }
    Quantity quantity = Quantity.parse(word, keyed, settings.words());
    plainWords += quantity == null && Character.isLetter(word.charAt(0)) ? 1 : 0;
    while (quantity != null && words.size() > kept) {
      String unit = Quantity.unit(trim(words.element(), WRAPPERS, WRAPPERS + "."));
      if (unit == null
          || (kept > 0 && STARTS_OF_KEYS.contains(unit.toLowerCase(Locale.ROOT)))
          || (quantity.unit() != null
              && !"°".equals(quantity.unit())
              && !"%".equals(quantity.unit()))) {
        break;
      }
      words.remove();
      quantity = new Quantity(quantity.number(), requireNonNullElse(quantity.unit(), "") + unit);
    }
    return quantity;
  }

  /** A number in a sentence, such as a greeting at boot, is no reading unless it has a key. */
  private void refuseSentence(List<LineItem> cell) {
    if (cell.size() <= 2
        || declared
        || plainWords <= cell.stream().filter(item -> !item.isWord()).count()) {
      return;
    }
    if (cell.stream().anyMatch(item -> !item.isBare() && !item.isWord())) {
      cell.replaceAll(
          item -> item.isBare() ? new LineItem("", item.place(), null, item.text()) : item);
    } else if (!LineItem.areWords(cell)) {
      throw new UnreadableException(
          "it reads as a sentence; if it holds a reading, name its place in payload.fields");
    }
  }

  private void add(String key, @Nullable Quantity quantity, String text) {
    items.add(new LineItem(key, ++place, quantity, text));
  }

  private static Deque<String> words(String text) {
    Deque<String> words = new ArrayDeque<>(4);
    int start = 0;
    for (int at = 0; at <= text.length(); at++) {
      if (at == text.length() || text.charAt(at) <= ' ' || text.charAt(at) == '\u00A0') {
        if (at > start) {
          words.add(text.substring(start, at));
        }
        start = at + 1;
      }
    }
    return words;
  }

  private static String trim(String text, String leading, String trailing) {
    int start = 0;
    int end = text.length();
    while (start < end && leading.indexOf(text.charAt(start)) >= 0) {
      start++;
    }
    while (end > start && trailing.indexOf(text.charAt(end - 1)) >= 0) {
      end--;
    }
    return text.substring(start, end);
  }
}
