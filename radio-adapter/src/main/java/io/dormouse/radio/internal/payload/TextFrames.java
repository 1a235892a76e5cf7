package io.dormouse.radio.internal.payload;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Tells text from binary data, and finds the text in a frame. */
final class TextFrames {
  private static final char START_OF_TEXT = 0x02;
  private static final char END_OF_TEXT = 0x03;

  /** Beside a NUL, anything shorter is more likely a packed number that happens to be printable. */
  private static final int LEAST_TEXT = 3;

  private static final Pattern CUT_CHARACTER =
      Pattern.compile("^[\\x80-\\xBF]{1,3}(?=.*[\\xC2-\\xEF])");

  private TextFrames() {}

  /** The frame's bytes, one to a character, less what a buffer holds after its string's end. */
  static String textOf(byte[] payload) {
    String frame = new String(payload, ISO_8859_1);
    if (frame.charAt(0) == START_OF_TEXT && frame.indexOf(END_OF_TEXT) > LEAST_TEXT) {
      frame = frame.replace(START_OF_TEXT, '\n').replace(END_OF_TEXT, '\n');
    }
    if (frame.indexOf('\0') < 0) {
      return checked(frame);
    }
    List<String> strings =
        Stream.of(frame.split("\0")).filter(string -> !string.isEmpty()).toList();
    if (strings.isEmpty()) {
      return "\0";
    }
    String first = checked(strings.get(0));
    boolean plain = first.length() >= LEAST_TEXT || first.endsWith("\n");
    boolean padded = frame.charAt(0) == '\0';
    if (!plain && (padded || strings.size() > 1)) {
      throw UnreadableException.binary();
    }
    StringBuilder text = new StringBuilder(padded ? "\0" : "").append(first);
    int end = frame.indexOf(first) + first.length();
    for (String next : strings.subList(1, strings.size())) {
      if (!isText(next) || !isAnotherMessage(first, next)) {
        break;
      }
      text.append('\0').append(next);
      end = frame.indexOf(next, end) + next.length();
    }
    return (end < frame.length() ? text.append('\0') : text).toString();
  }

  /**
   * UTF-8 if it is that, and otherwise the Latin-1 in which older sketches have their degree sign.
   */
  static String decode(String bytes) {
    if (isAscii(bytes)) {
      return bytes;
    }
    String text;
    try {
      // A lost frame may have taken the start of a character with it.
      byte[] whole = CUT_CHARACTER.matcher(bytes).replaceFirst("?").getBytes(ISO_8859_1);
      text = UTF_8.newDecoder().decode(ByteBuffer.wrap(whole)).toString();
    } catch (CharacterCodingException notUtf8) {
      text = bytes;
    }
    if (text.chars().anyMatch(c -> c > '~' && Character.isISOControl(c))) {
      throw UnreadableException.binary();
    }
    return text.replace("\uFEFF", "");
  }

  static boolean isAscii(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (text.charAt(i) > '~') {
        return false;
      }
    }
    return true;
  }

  /** What an earlier, longer string left in the buffer lacks its start. */
  private static boolean isAnotherMessage(String first, String next) {
    int key =
        IntStream.range(0, first.length())
            .filter(i -> ":=".indexOf(first.charAt(i)) >= 0)
            .findFirst()
            .orElse(-1);
    return key < 0
        ? first.endsWith("\n") && Continuation.isAlike(first, next)
        : next.startsWith(first.substring(0, key + 1))
            || next.matches("(?s)\\p{Alpha}\\w* ?[:=].*");
  }

  private static String checked(String text) {
    if (!isText(text)) {
      throw UnreadableException.binary();
    }
    return text;
  }

  private static boolean isText(String text) {
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if ((c < ' ' && c != '\t' && c != '\r' && c != '\n') || c == 0x7F) {
        return false;
      }
    }
    return true;
  }
}
