package io.dormouse.radio.internal.payload;

import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A number in text, with the unit that follows it.
 *
 * @param number NaN where a sensor has failed
 */
record Quantity(double number, @Nullable String unit) {
  static final Quantity FAILED = new Quantity(Double.NaN, null);

  /** A longer run of digits is a serial number, and would not survive as a double. */
  private static final int MOST_WHOLE_DIGITS = 15;

  private static final Set<String> FAILURES =
      Set.of(
          "",
          "nan",
          "-nan",
          "inf",
          "-inf",
          "+inf",
          "infinity",
          "-infinity",
          "ovf",
          "null",
          "none",
          "nil",
          "n/a",
          "err",
          "error",
          "--",
          "---");

  /** In lower case. Letters that are more often a label, such as T and H, are left out. */
  private static final Set<String> UNITS =
      Set.of(
          """
          % %rh rh ° °c °f ℃ ℉ c f k degc degf deg degrees celsius fahrenheit v mv volts a ma ua µa μa \
          w mw kw wh kwh mah ah pa hpa kpa mbar mb bar psi mmhg inhg lx lux ppm ppb db dba dbm hz khz \
          rpm m cm mm km in ft m/s m/s2 m/s² km/h mph g kg mg l ml m3 l/min s ms us sec min ohm kohm ω \
          ug/m3 µg/m³ μg/m³ µg/m3 w/m2 w/m² ph ntu us/cm"""
              .split(" "));

  private static final Pattern HEX = Pattern.compile("0[xX]\\p{XDigit}{1,12}");
  private static final Pattern ANY_UNIT =
      Pattern.compile("(?![a-fA-F]+$)[\\p{L}°%][\\p{L}°%/²³]{0,11}");

  /**
   * Null for a word that is no number.
   *
   * @param keyed whether a key vouches for it, so that an unknown unit may follow the number
   * @param words the numbers that the settings give to words
   */
  static @Nullable Quantity parse(String word, boolean keyed, Map<String, Double> words) {
    int end = numberEnd(word);
    if (end == 0) {
      return named(word.toLowerCase(Locale.ROOT), words);
    }
    double number = Double.parseDouble(word.substring(0, end));
    // A full stop may end a sentence, but after a whole number it is a decimal cut short.
    boolean stop = word.endsWith(".") && (end < word.length() - 1 || word.indexOf('.') < end);
    String suffix = word.substring(end, word.length() - (stop ? 1 : 0));
    if (suffix.isEmpty()) {
      return new Quantity(number, null);
    }
    if (HEX.matcher(word).matches()) {
      return new Quantity(Long.decode(word).doubleValue(), null);
    }
    String unit = unit(suffix);
    if (unit == null && keyed && ANY_UNIT.matcher(suffix).matches()) {
      unit = suffix;
    }
    return unit == null ? null : new Quantity(number, unit);
  }

  /**
   * Null unless the word is a usual unit. Sketches write a star where they cannot print a degree.
   */
  static @Nullable String unit(String word) {
    String unit = word.replace('*', '°').replace('º', '°');
    return UNITS.contains(unit.toLowerCase(Locale.ROOT)) ? unit : null;
  }

  /** Where the decimal number with which a word starts ends; zero if there is none. */
  static int numberEnd(String word) {
    int start = word.startsWith("-") || word.startsWith("+") ? 1 : 0;
    int end = digitsEnd(word, start);
    if (end - start > MOST_WHOLE_DIGITS) {
      return 0;
    }
    if (word.startsWith(".", end) && digitsEnd(word, end + 1) > end + 1) {
      end = digitsEnd(word, end + 1);
    }
    if (end == start) {
      return 0;
    }
    if (word.startsWith("e", end) || word.startsWith("E", end)) {
      int exponent = end + (word.startsWith("-", end + 1) || word.startsWith("+", end + 1) ? 2 : 1);
      return digitsEnd(word, exponent) > exponent ? digitsEnd(word, exponent) : end;
    }
    return end;
  }

  static boolean isDigit(char c) {
    return c >= '0' && c <= '9';
  }

  private static int digitsEnd(String word, int from) {
    int end = from;
    while (end < word.length() && isDigit(word.charAt(end))) {
      end++;
    }
    return end;
  }

  private static @Nullable Quantity named(String word, Map<String, Double> words) {
    Double declared = words.get(word);
    if (declared != null) {
      return new Quantity(declared, null);
    }
    if (word.equals("true") || word.equals("false")) {
      return new Quantity(word.equals("true") ? 1 : 0, null);
    }
    // A sketch prints its unit whatever the sensor returned.
    boolean failed =
        FAILURES.contains(word) || (word.startsWith("nan") && unit(word.substring(3)) != null);
    return failed ? FAILED : null;
  }
}
