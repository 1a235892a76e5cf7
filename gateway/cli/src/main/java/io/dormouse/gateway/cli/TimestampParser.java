package io.dormouse.gateway.cli;

import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.Month;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads the dates and times of one file, however they are spelled. Without a zone they are UTC. */
final class TimestampParser {
  private static final Pattern CLOCK =
      Pattern.compile(
          "(?i)(?:T|,? +(?:at )?)(\\d\\d?):(\\d\\d)(?::(\\d\\d)(?:[.,](\\d{1,9}))?)? ?(?:([ap])\\.?m\\.?)?"
              + " ?(?:Z|UTC|GMT)?([+-]\\d\\d?(?::?\\d\\d)?)?$");
  private static final Pattern YEAR_FIRST =
      Pattern.compile("(\\d{4})(?:[-/.](\\d\\d?)[-/.](\\d\\d?)|(\\d\\d)(\\d\\d))");
  private static final Pattern YEAR_LAST =
      Pattern.compile("(\\d\\d?)([-/.]) ?(\\d\\d?)\\2 ?(\\d{4}|\\d\\d)\\b");
  private static final Pattern NAMED_MONTH =
      Pattern.compile(
          "(?i)(?:[a-z]+day,? |[a-z]{3}, )?(?:(\\d\\d?)(?:st|nd|rd|th|\\.)?[- ]([a-z]{3,9})\\.?|([a-z]{3,9})\\.? (\\d\\d?)(?:st|nd|rd|th)?),?[- ](\\d{4}|\\d\\d)");
  private static final Pattern SERIAL_DAY = Pattern.compile("\\d{5}(?:[.,]\\d+)?");
  private static final Pattern UNIX_TIME = Pattern.compile("\\d{10}(?:\\.\\d+|\\d{3})?");

  /** Day zero of the spreadsheets. */
  private static final Instant SERIAL_EPOCH = Instant.parse("1899-12-30T00:00:00Z");

  private @Nullable Boolean dayFirst;

  TimestampParser(@Nullable Boolean dayFirst) {
    this.dayFirst = dayFirst;
  }

  /**
   * One date such as 28/02/2025 settles how all the file's dates are read. Returns false for a date
   * that needs this settled, while it is not.
   */
  boolean learnFrom(String text) {
    Matcher date = YEAR_LAST.matcher(text);
    if (dayFirst == null && date.lookingAt()) {
      if (number(date, 1) > 12 || date.group(2).equals(".")) {
        dayFirst = true;
      } else if (number(date, 3) > 12) {
        dayFirst = false;
      }
      return dayFirst != null;
    }
    return true;
  }

  Instant parse(String text) {
    if (UNIX_TIME.matcher(text).matches()) {
      double count = Double.parseDouble(text);
      return Instant.ofEpochMilli(Math.round(count < 1e10 ? count * 1000 : count));
    }
    if (SERIAL_DAY.matcher(text).matches()) {
      return SERIAL_EPOCH.plusSeconds(
          Math.round(Double.parseDouble(text.replace(',', '.')) * 86_400));
    }
    try {
      Matcher clock = CLOCK.matcher(text);
      if (!clock.find()) {
        return date(text).atStartOfDay().toInstant(ZoneOffset.UTC);
      }
      return date(text.substring(0, clock.start()))
          .atTime(time(clock))
          .toInstant(zone(clock.group(6)));
    } catch (DateTimeException e) {
      throw new IllegalArgumentException(
          "cannot read the time '" + text + "'; write it like 2025-02-28T14:30:00Z", e);
    }
  }

  private LocalDate date(String text) {
    Matcher date = YEAR_FIRST.matcher(text);
    if (date.matches()) {
      int month = date.group(2) == null ? 4 : 2;
      return LocalDate.of(number(date, 1), number(date, month), number(date, month + 1));
    }
    if (date.usePattern(YEAR_LAST).matches()) {
      if (dayFirst == null) {
        throw new IllegalArgumentException(
            "'" + text + "' may have its day or its month first; add --date-order dmy or mdy");
      }
      return LocalDate.of(
          year(date, 4), number(date, dayFirst ? 3 : 1), number(date, dayFirst ? 1 : 3));
    }
    if (date.usePattern(NAMED_MONTH).matches()) {
      boolean dayLeads = date.group(1) != null;
      return LocalDate.of(
          year(date, 5), month(date.group(dayLeads ? 2 : 3)), number(date, dayLeads ? 1 : 4));
    }
    throw new DateTimeException(text);
  }

  private static LocalTime time(Matcher clock) {
    int hour = number(clock, 1);
    if (clock.group(5) != null) {
      hour = hour % 12 + (clock.group(5).equalsIgnoreCase("p") ? 12 : 0);
    }
    int nanos =
        clock.group(4) == null
            ? 0
            : (int) Math.round(Double.parseDouble("." + clock.group(4)) * 1e9);
    return LocalTime.of(
        hour, number(clock, 2), clock.group(3) == null ? 0 : number(clock, 3), nanos);
  }

  private static ZoneOffset zone(@Nullable String offset) {
    return offset == null ? ZoneOffset.UTC : ZoneOffset.of(offset);
  }

  private static Month month(String name) {
    return Arrays.stream(Month.values())
        .filter(month -> month.name().startsWith(name.toUpperCase(Locale.ROOT)))
        .findFirst()
        .orElseThrow(() -> new DateTimeException(name));
  }

  private static int year(Matcher date, int group) {
    return number(date, group) + (date.group(group).length() == 2 ? 2000 : 0);
  }

  private static int number(Matcher matcher, int group) {
    return Integer.parseInt(matcher.group(group));
  }
}
