package io.dormouse.radio.internal.payload;

import java.time.Duration;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Whether a frame goes on with the unfinished text before it, by how the two look and the pause.
 */
enum Continuation {
  JOIN,
  /** Two messages, unless the sender turns out to end its lines. */
  LIKELY_CUT,
  /** Single values with a separator: a stream if they go on, and one message if they stop. */
  LIST,
  CUT,
  /** One number, or two. Neither reading can be trusted. */
  UNCLEAR;

  /** A module sends the parts of one print sooner than this, even at a low baud rate. */
  private static final Duration ONE_PRINT = Duration.ofMillis(250);

  /** A frame of this length may have been cut by the module because it was full. */
  private static final int FULL_FRAME_BYTES = 60;

  private static final String SEPARATORS = LineParser.SEPARATORS + " ";
  private static final Pattern NO_SEPARATOR = Pattern.compile("[^" + SEPARATORS + "]+");
  private static final Pattern ONE_CELL =
      Pattern.compile("[^:=" + SEPARATORS + "]+[" + SEPARATORS + "]+");
  private static final Pattern ONE_PLACE = Pattern.compile("0\\.?[,; ]+");
  private static final Pattern ENDS_IN_POINT = Pattern.compile("(?<![\\d.])\\d++\\.$");
  private static final Pattern KEY = Pattern.compile("[^:=,;|&#{}\\p{Cntrl}]{1,64}+[:=]");
  private static final Pattern WORD_AS_KEY = Pattern.compile("\\p{Alpha}\\w*+ ?[:=]");
  private static final Pattern ENDS_IN_VALUE =
      Pattern.compile("[:=] *+[-+]?[\\d.]++[^\\s,;|&#:=]{0,4}+$");
  private static final Pattern ONE_NUMBER = Pattern.compile("\\s*+[-+]?[\\d.]*+");
  private static final Pattern NUMBER = Pattern.compile(" *+[-+]?\\d++(\\.)?\\d*+");

  /** For a sender that ends its lines. {@code late} means that a frame may have been lost. */
  static Continuation withinLine(Line before, String frame, boolean late) {
    String text = before.raw();
    if (startsAfresh(before, frame)) {
      return CUT;
    }
    char last = last(text);
    boolean inNumber =
        (Quantity.isDigit(last) || last == '.' || last == '-')
            && (Quantity.isDigit(frame.charAt(0)) || frame.charAt(0) == '-');
    if (!late || !inNumber || before.isInJson()) {
      return JOIN;
    }
    return ONE_NUMBER.matcher(text).matches() ? UNCLEAR : CUT;
  }

  /** For a sender that has ended no line. */
  static Continuation betweenMessages(Line before, String frame, Duration pause) {
    if (startsAfresh(before, frame)) {
      return CUT;
    }
    String text = before.raw();
    boolean open =
        before.isInJson()
            || ":=-+".indexOf(before.lastVisible()) >= 0
            || ENDS_IN_POINT.matcher(text).find();
    if (open
        || ":=.".indexOf(frame.charAt(0)) >= 0
        || (isInNumber(text, frame)
            && ENDS_IN_VALUE.matcher(text).find()
            && !isAlike(text, frame))) {
      return JOIN;
    }
    return pause.compareTo(ONE_PRINT) < 0 ? withinPrint(text, frame) : afterPause(text, frame);
  }

  private static Continuation withinPrint(String text, String frame) {
    if (isAlike(text, frame)) {
      String form = form(text);
      if (isInNumber(text, frame) && !form.contains(".")) {
        return UNCLEAR;
      }
      // Values that each end in a comma are the places of one message.
      return ONE_PLACE.matcher(form).matches() ? JOIN : LIKELY_CUT;
    }
    if (Quantity.isDigit(last(text)) && frame.charAt(0) == '-') {
      return LIKELY_CUT;
    }
    return isInNumber(text, frame) && text.length() < FULL_FRAME_BYTES ? UNCLEAR : JOIN;
  }

  /** A sketch pauses to read a sensor, and so between its values but never within one. */
  private static Continuation afterPause(String text, String frame) {
    boolean restOfKey =
        Character.isLetter(last(text))
            && Character.isLowerCase(frame.charAt(0))
            && KEY.matcher(frame).lookingAt();
    if (restOfKey || Quantity.unit(frame.strip()) != null) {
      return JOIN;
    }
    boolean separated =
        SEPARATORS.indexOf(last(text)) >= 0 || SEPARATORS.indexOf(frame.charAt(0)) >= 0;
    if (!separated) {
      return LIKELY_CUT;
    }
    boolean continues = isSeparator(frame.charAt(0)) && !isSeparator(text.charAt(0));
    if (continues || !separators(text).equals(separators(frame))) {
      return JOIN;
    }
    return ONE_CELL.matcher(frame).matches() ? LIST : LIKELY_CUT;
  }

  private static boolean isSeparator(char c) {
    return LineParser.SEPARATORS.indexOf(c) >= 0;
  }

  private static String separators(String text) {
    return NO_SEPARATOR.matcher(text.stripLeading()).replaceAll("");
  }

  private static boolean isInNumber(String text, String frame) {
    return Quantity.isDigit(last(text)) && Quantity.isDigit(frame.charAt(0));
  }

  private static char last(String text) {
    return text.charAt(text.length() - 1);
  }

  /** Whether two texts differ only in their numbers, as one sender's messages do. */
  static boolean isAlike(String one, String other) {
    String form = form(one);
    return form.contains("0") && form.equals(form(other));
  }

  private static String form(String text) {
    return NUMBER.matcher(text).replaceAll("0$1");
  }

  private static boolean startsAfresh(Line before, String frame) {
    String text = before.raw();
    if (before.isInJson()) {
      return frame.charAt(0) == '{' && before.lastVisible() != ':' && repeatsKey(text, frame);
    }
    return repeatsKey(text, frame)
        || ((frame.charAt(0) == '{' || WORD_AS_KEY.matcher(frame).lookingAt())
            && ENDS_IN_VALUE.matcher(text).find());
  }

  private static boolean repeatsKey(String text, String frame) {
    int start = frame.charAt(0) == '{' ? 1 : 0;
    Matcher key = KEY.matcher(frame).region(start, frame.length());
    return key.lookingAt()
        && text.stripLeading().startsWith(frame.substring(0, key.end()).stripLeading());
  }
}
