package io.dormouse.radio.internal.payload;

import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * JSON as sketches write it: keys with any quotes or none, Python's words, {@code nan}, units after
 * numbers, and commas too many or too few. No JSON library takes all of those.
 */
final class LooseJson {
  private static final int DEEPEST = 8;

  private final String text;
  private final Map<String, Double> words;
  private final List<LineItem> items = new ArrayList<>();
  private int at;

  private LooseJson(String text, Map<String, Double> words) {
    this.text = text;
    this.words = words;
  }

  /** The values of one object or array. Nested keys are joined by dots, and arrays count from 1. */
  static List<LineItem> parse(String text, Map<String, Double> words) {
    LooseJson json = new LooseJson(text, words);
    json.container("", 0);
    json.skip(" \t\r\n,;");
    if (json.at < text.length()) {
      throw broken();
    }
    return json.items;
  }

  private void container(String path, int depth) {
    if (depth == DEEPEST) {
      throw new UnreadableException("its JSON nests more than " + DEEPEST + " deep");
    }
    boolean object = text.charAt(at++) == '{';
    boolean keyed = false;
    for (int index = 1; skip(" \t\r\n,;") != (object ? '}' : ']'); index++) {
      if (peek() == '}' || peek() == ']') {
        throw broken();
      }
      String key = object ? key() : null;
      keyed |= key != null;
      if (keyed && key == null && Quantity.isDigit(peek())) {
        throw Punctuation.unclear();
      }
      String name =
          key != null ? key : path.isEmpty() && !opens(peek()) ? "" : Integer.toString(index);
      value(path.isEmpty() ? name : path + "." + name, depth);
    }
    at++;
  }

  /** Null for a member that has none, as in a C initialiser. */
  private @Nullable String key() {
    int start = at;
    String key = opens(peek()) ? "" : token(":=,;{}[]\"");
    char next = skip(" \t\r\n");
    if (next != ':' && next != '=') {
      at = start;
      return null;
    }
    if (key.isEmpty() || hasControl(key)) {
      throw broken();
    }
    at++;
    return key.toLowerCase(Locale.ROOT);
  }

  private void value(String key, int depth) {
    char first = skip(" \t\r\n");
    if (opens(first)) {
      container(key, depth + 1);
      return;
    }
    int start = at;
    String value = token(",;{}[]\"':=\r\n");
    char next = skip(" \t\r\n");
    // What may follow without a comma is the quote of the next key.
    if ((at == start ? ",;}" : ",;}]\"'").indexOf(next) < 0) {
      throw broken();
    }
    int space = value.indexOf(' ');
    boolean spacedUnit = space > 0 && Quantity.unit(value.substring(space + 1)) != null;
    boolean quoted = first == '"' || first == '\'';
    // A string is a number only if it is plainly one, and an empty one is no failure.
    Quantity quantity =
        quoted && value.isEmpty()
            ? null
            : Quantity.parse(spacedUnit ? value.replace(" ", "") : value, !quoted, words);
    items.add(new LineItem(key, items.size() + 1, quantity, value));
  }

  private String token(String stops) {
    char quote = peek();
    if (quote != '"' && quote != '\'') {
      int start = at;
      while (at < text.length() && stops.indexOf(text.charAt(at)) < 0) {
        at++;
      }
      return text.substring(start, at).strip();
    }
    StringBuilder token = new StringBuilder();
    for (at++; peek() != quote; at++) {
      if (at >= text.length()) {
        throw broken();
      }
      token.append(peek() == '\\' ? escaped() : peek());
    }
    at++;
    return token.toString().strip();
  }

  private char escaped() {
    at++;
    if (peek() == 'u'
        && at + 4 < text.length()
        && text.substring(at + 1, at + 5).chars().allMatch(HexFormat::isHexDigit)) {
      at += 4;
      return (char) HexFormat.fromHexDigits(text, at - 3, at + 1);
    }
    return peek();
  }

  /** Moves past these characters, and gives the next. */
  private char skip(String passed) {
    while (at < text.length() && passed.indexOf(text.charAt(at)) >= 0) {
      at++;
    }
    return peek();
  }

  private char peek() {
    return at < text.length() ? text.charAt(at) : '\0';
  }

  private static boolean hasControl(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (Character.isISOControl(text.charAt(i))) {
        return true;
      }
    }
    return false;
  }

  private static boolean opens(char c) {
    return c == '{' || c == '[';
  }

  static UnreadableException broken() {
    return new UnreadableException("its JSON is cut short or broken; a frame may have been lost");
  }
}
