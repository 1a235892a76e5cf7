package io.dormouse.config.internal;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Makes addresses fit for messages. */
public final class Addresses {
  private static final Pattern SCHEME = Pattern.compile("^[a-zA-Z]+://");

  /** What comes before an at sign, or after a colon where a port should be, may be a password. */
  private static final Pattern LOGIN =
      Pattern.compile("@|^([a-zA-Z]+://)?+[^\\[/?#:]*:(?!\\d*([/?#]|$))");

  private Addresses() {}

  /**
   * Hides a login, a query and a fragment. It goes by the text alone, since a password with an odd
   * character in it is just what makes a parser see other parts than were meant.
   */
  public static String shown(Object address) {
    String text = address.toString();
    if (LOGIN.matcher(text).find()) {
      Matcher scheme = SCHEME.matcher(text);
      return (scheme.find() ? scheme.group() : "") + "(hidden)";
    }
    return text.replaceFirst("(?s)([?#]).+", "$1(hidden)");
  }
}
