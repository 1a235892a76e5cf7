package io.dormouse.config.schema;

import io.dormouse.analytics.model.DutyCycle;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The types of value that are a number with a unit and a range. */
final class NumberShapes {
  private static final int NANO_DIGITS = 9;
  private static final int PPM_DIGITS = 6;
  private static final int THOUSANDS_DIGITS = 3;

  private NumberShapes() {}

  static Optional<ScalarShape> of(Class<?> type, Setting setting) {
    return Optional.ofNullable(shape(type, setting));
  }

  private static @Nullable ScalarShape shape(Class<?> type, Setting setting) {
    Unit unit = setting.unit();
    if (type == int.class || type == Integer.class) {
      return whole(setting, BigDecimal::intValueExact);
    } else if (type == long.class || type == Long.class) {
      return whole(setting, BigDecimal::longValueExact);
    } else if (type == double.class || type == Double.class) {
      return within("a number", unit, setting.min(), setting.max(), BigDecimal::doubleValue)
          .printedBy(value -> unit.format((Double) value));
    } else if (type == Duration.class) {
      return within(
              "a time",
              Unit.SECONDS,
              or(setting.min(), "0s"),
              setting.max(),
              seconds -> Duration.ofNanos(scaled(seconds, NANO_DIGITS).longValueExact()))
          .printedBy(
              value ->
                  Unit.SECONDS.format(
                      BigDecimal.valueOf(((Duration) value).toNanos(), NANO_DIGITS)));
    } else if (type == DutyCycle.class) {
      return within(
              "a duty cycle",
              Unit.PERCENT,
              or(setting.min(), "0.0001%"),
              or(setting.max(), "100%"),
              share -> new DutyCycle(scaled(share, PPM_DIGITS).intValueExact()))
          .printedBy(
              value ->
                  Unit.PERCENT.format(BigDecimal.valueOf(((DutyCycle) value).ppm(), PPM_DIGITS)));
    }
    return null;
  }

  private static ScalarShape whole(Setting setting, Function<BigDecimal, Object> convert) {
    Unit unit = setting.unit();
    String noun = unit == Unit.BYTES ? "a size" : "a whole number";
    Function<BigDecimal, Object> rounding =
        number -> convert.apply(unit == Unit.BYTES ? scaled(number, 0) : unambiguous(number));
    return within(noun, unit, setting.min(), setting.max(), rounding)
        .printedBy(value -> unit.format(BigDecimal.valueOf(((Number) value).longValue())))
        .as(unit == Unit.NONE ? Key.Kind.WHOLE_NUMBER : Key.Kind.TEXT);
  }

  /** In much of the world, 20.000 is twenty thousand. */
  private static BigDecimal unambiguous(BigDecimal whole) {
    if (whole.scale() == THOUSANDS_DIGITS) {
      throw new IllegalArgumentException(
          "the point could mark decimals or thousands; leave it out");
    }
    return whole;
  }

  private static ScalarShape within(
      String noun, Unit unit, String min, String max, Function<BigDecimal, Object> convert) {
    boolean rangeShowsUnit = unit == Unit.NONE || !(min + max).isEmpty();
    String symbols = rangeShowsUnit ? "" : " in " + unit.symbols();
    String what = unit == Unit.PERCENT && noun.equals("a number") ? "a percentage" : noun;
    return ScalarShape.text(
        what + range(min, max) + symbols,
        text -> {
          BigDecimal value = unit == Unit.NONE ? plain(text) : unit.exact(text);
          if ((!min.isEmpty() && value.compareTo(unit.exact(min)) < 0)
              || (!max.isEmpty() && value.compareTo(unit.exact(max)) > 0)) {
            throw new IllegalArgumentException();
          }
          try {
            return convert.apply(value);
          } catch (ArithmeticException e) {
            throw new IllegalArgumentException(null, e);
          }
        });
  }

  /** Radio manuals give PAN ids and channels in hex. */
  private static BigDecimal plain(String text) {
    return text.matches("0[xX]\\p{XDigit}{1,15}")
        ? BigDecimal.valueOf(Long.decode(text))
        : Unit.NONE.exact(text);
  }

  private static String range(String min, String max) {
    if (min.isEmpty()) {
      return max.isEmpty() ? "" : " of at most " + max;
    }
    return max.isEmpty() ? " of at least " + min : " from " + min + " to " + max;
  }

  private static BigDecimal scaled(BigDecimal value, int digits) {
    return value.movePointRight(digits).setScale(0, RoundingMode.HALF_UP);
  }

  private static String or(String declared, String otherwise) {
    return declared.isEmpty() ? otherwise : declared;
  }
}
