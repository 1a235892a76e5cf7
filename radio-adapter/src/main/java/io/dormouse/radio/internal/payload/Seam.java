package io.dormouse.radio.internal.payload;

import java.time.Duration;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Whether a frame goes on with the unfinished text before it, by how the two look and the pause.
 */
enum Seam {
  JOIN,
  /** Two messages, unless the sender turns out to end its lines. */
  LIKELY_CUT,
  CUT,
  /** One number, or two. Neither reading can be trusted. */
  UNCLEAR;

  /** A module sends the parts of one print sooner than this, even at a low baud rate. */
  private static final Duration ONE_PRINT = Duration.ofMillis(250);

  /** A frame of this length may have been cut by the module because it was full. */
  private static final int FULL_FRAME_BYTES = 60;

  private static final Pattern KEY = Pattern.compile("[^:=,;|&#{}\\p{Cntrl}]{1,64}+[:=]");
  private static final Pattern WORD_AS_KEY = Pattern.compile("\\p{Alpha}\\w*+ ?[:=]");
  private static final Pattern ENDS_IN_VALUE =
      Pattern.compile("[:=] *+[-+]?[\\d.]++[^\\s,;|&#:=]{0,4}+$");
  private static final Pattern ONE_NUMBER = Pattern.compile("\\s*+[-+]?[\\d.]*+");
  private static final Pattern NUMBER = Pattern.compile(" *+[-+]?\\d++(\\.)?\\d*+");

  /** For a sender that ends its lines. {@code late} means that a frame may have been lost. */
  static Seam withinLine(Line before, String frame, boolean late) {
    String text = before.raw();
    if (startsAfresh(before, frame)) {
      return CUT;
    }
    char last = text.charAt(text.length() - 1);
    boolean inNumber =
        (Quantity.isDigit(last) || last == '.' || last == '-')
            && (Quantity.isDigit(frame.charAt(0)) || frame.charAt(0) == '-');
    if (!late || !inNumber || before.isInJson()) {
      return JOIN;
    }
    return ONE_NUMBER.matcher(text).matches() ? UNCLEAR : CUT;
  }

  /** For a sender that has ended no line. */
  static Seam betweenMessages(Line before, String frame, Duration pause) {
    String text = before.raw();
    char last = text.charAt(text.length() - 1);
    char first = frame.charAt(0);
    boolean soon = pause.compareTo(ONE_PRINT) < 0;
    if (startsAfresh(before, frame)) {
      return CUT;
    }
    if (before.isInJson()
        || ":=-+".indexOf(before.lastVisible()) >= 0
        || ":=.".indexOf(first) >= 0) {
      return JOIN;
    }
    boolean inNumber = (Quantity.isDigit(last) || last == '.') && Quantity.isDigit(first);
    if (isAlike(text, frame)) {
      String form = form(text);
      if (soon && inNumber && !form.contains(".")) {
        return UNCLEAR;
      }
      // Values that each end in a comma, and come at once, are the places of one message.
      return soon && form.matches("0\\.?[,; ]+") ? JOIN : LIKELY_CUT;
    }
    if (inNumber || (Quantity.isDigit(last) && first == '-')) {
      if (last == '.'
          || (inNumber && ENDS_IN_VALUE.matcher(text).find())
          || (soon && text.length() >= FULL_FRAME_BYTES)) {
        return JOIN;
      }
      return soon && inNumber ? UNCLEAR : LIKELY_CUT;
    }
    // A greeting holds no digit, and neither does the start of a key.
    return soon
            || Character.isLowerCase(first)
            || text.chars().anyMatch(c -> Quantity.isDigit((char) c))
        ? JOIN
        : LIKELY_CUT;
  }

  /** Whether two texts differ only in their numbers, as one sender's messages do. */
  static boolean isAlike(String one, String other) {
    return form(one).equals(form(other)) && form(one).contains("0");
  }

  private static String form(String text) {
    return NUMBER.matcher(text).replaceAll("0$1");
  }

  private static boolean startsAfresh(Line before, String frame) {
    String text = before.raw();
    if (before.isInJson()) {
      return frame.charAt(0) == '{' && before.lastVisible() != ':' && repeatsKey(text, frame);
    }
    boolean opens = frame.charAt(0) == '{' || WORD_AS_KEY.matcher(frame).lookingAt();
    return repeatsKey(text, frame) || (opens && ENDS_IN_VALUE.matcher(text).find());
  }

  private static boolean repeatsKey(String text, String frame) {
    int start = frame.charAt(0) == '{' ? 1 : 0;
    Matcher key = KEY.matcher(frame).region(start, frame.length());
    return key.lookingAt()
        && text.stripLeading().startsWith(frame.substring(0, key.end()).stripLeading());
  }
}
