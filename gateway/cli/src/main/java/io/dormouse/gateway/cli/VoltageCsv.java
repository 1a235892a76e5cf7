package io.dormouse.gateway.cli;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.dormouse.analytics.energy.BatterySample;
import io.dormouse.config.BadInputException;
import io.dormouse.config.internal.TextStream;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.text.Normalizer;
import java.time.DateTimeException;
import java.time.Instant;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.jspecify.annotations.Nullable;

/** Reads {@code time,node,voltage_v[,temperature_c]} as people and spreadsheets save it. */
final class VoltageCsv {
  private static final List<Character> SEPARATORS = List.of(',', ';', '\t', '|');
  private static final int MAX_TITLE_LINES = 30;

  private static final Pattern MISSING =
      Pattern.compile("(?i)|[-\u2013\u2014?]+|#?n/?a|n\\.a\\.|nan|null|none|\\\\N");
  private static final Pattern NUMBER =
      Pattern.compile("(?i)([+-]?(?:\\d+[.,]?\\d*|[.,]\\d+)(?:e[+-]?\\d+)?) ?(|v|mv|°? ?[cf])");

  private final String name;
  private final Supplier<TextStream> file;
  private final int titleLines;
  private final CSVFormat format;
  private final Map<Column, Integer> positions = new EnumMap<>(Column.class);
  private final List<String> headings;

  /** The columns, with their headings once case and punctuation are gone. */
  private enum Column {
    TIME("(time|timestamp|datetime|date)(utc)?"),
    NODE("(node|mote|device|sensor)(id|name)?|id"),
    VOLTAGE("(battery)?(voltage|volts)(m?v)?|batterym?v"),
    TEMPERATURE("(temperature|temp)(deg)?[cf]?");

    private final Pattern heading;

    Column(String heading) {
      this.heading = Pattern.compile(heading);
    }
  }

  private VoltageCsv(
      String name, Supplier<TextStream> file, int titleLines, String headingLine, char separator) {
    this.name = name;
    this.file = file;
    this.titleLines = titleLines;
    format =
        CSVFormat.DEFAULT
            .builder()
            .setDelimiter(separator)
            .setIgnoreSurroundingSpaces(true)
            .setIgnoreEmptyLines(false)
            .get();
    headings =
        Arrays.stream(headingLine.split(Pattern.quote("" + separator)))
            .map(VoltageCsv::bare)
            .toList();
    for (Column column : Column.values()) {
      IntStream.range(0, headings.size())
          .filter(i -> column.heading.matcher(headings.get(i)).matches())
          .forEach(
              i ->
                  positions.merge(
                      column, i, (first, second) -> rank(second) < rank(first) ? second : first));
    }
  }

  /**
   * Reads a file, which may have to be opened three times.
   *
   * @param dayFirst how to read 01/02/2025; null to let the file's other dates decide
   */
  static VoltageTable read(String name, Supplier<TextStream> file, @Nullable Boolean dayFirst) {
    try (TextStream text = file.get()) {
      BufferedReader lines = new BufferedReader(text);
      for (int line = 0; line < MAX_TITLE_LINES; line++) {
        text.startRecord();
        String headingLine = requireNonNullElse(lines.readLine(), "");
        for (char separator : SEPARATORS) {
          VoltageCsv csv = new VoltageCsv(name, file, line, headingLine, separator);
          if (csv.positions.keySet().containsAll(EnumSet.range(Column.TIME, Column.VOLTAGE))) {
            return csv.samples(dayFirst);
          }
        }
      }
    } catch (IOException e) {
      throw TextStream.unreadable(name, e);
    }
    throw new BadInputException(
        name
            + ": found no heading row; start with time,node,voltage_v or time,node,voltage_v,temperature_c");
  }

  /** Of two columns that fit, the one with the documented heading wins, and else the first. */
  private int rank(int position) {
    return Set.of("time", "node", "voltagev", "temperaturec").contains(headings.get(position))
        ? 0
        : 1;
  }

  private VoltageTable samples(@Nullable Boolean dayFirst) {
    TimestampParser times = new TimestampParser(dayFirst);
    VoltageTable table = new VoltageTable(name);
    forEachRow(
        row -> {
          String text = time(row);
          if (!times.learnFrom(text)) {
            forEachRow(other -> times.learnFrom(time(other)));
          }
          Instant time = times.parse(text);
          String node = cell(row, Column.NODE);
          if (node.isEmpty()) {
            throw new IllegalArgumentException("the node's name is missing");
          }
          table.add(
              node,
              BatterySample.ofVoltage(
                  time, number(row, Column.VOLTAGE), number(row, Column.TEMPERATURE)));
        });
    if (table.isEmpty()) {
      throw new BadInputException(name + ": there are no rows below the headings");
    }
    if (!table.hasVoltage()) {
      throw new BadInputException(
          name + ": no row has a voltage from 0.5 to 60 V; head a column of millivolts voltage_mv");
    }
    return table;
  }

  private void forEachRow(Consumer<CSVRecord> action) {
    long line = 0;
    try (TextStream text = file.get();
        CSVParser parser = CSVParser.parse(belowTitle(text), format)) {
      for (CSVRecord row : parser) {
        text.startRecord();
        line = parser.getCurrentLineNumber();
        if (holdsData(row)) {
          if (row.stream().skip(headings.size()).anyMatch(cell -> !cell.isBlank())) {
            throw new IllegalArgumentException(
                "more cells than headings; quote a number that has a decimal comma");
          }
          action.accept(row);
        }
      }
    } catch (IllegalArgumentException | DateTimeException e) {
      throw new BadInputException(name + ":" + (titleLines + line) + ": " + e.getMessage(), e);
    } catch (IOException | UncheckedIOException e) {
      throw new BadInputException(
          name + ":" + (titleLines + line + 1) + ": a quote is out of place", e);
    }
  }

  private BufferedReader belowTitle(TextStream text) throws IOException {
    BufferedReader lines = new BufferedReader(text);
    for (int line = 0; line < titleLines; line++) {
      lines.readLine();
    }
    text.startRecord();
    return lines;
  }

  /** Not a blank row, a comment, or the headings, which files that were joined repeat. */
  private boolean holdsData(CSVRecord row) {
    return !row.stream().allMatch(cell -> tidy(cell).isEmpty())
        && !row.get(0).startsWith("# ")
        && !Column.TIME.heading.matcher(bare(cell(row, Column.TIME))).matches();
  }

  /** The time, joined to its date where that has a column of its own. */
  private String time(CSVRecord row) {
    String time = cell(row, Column.TIME);
    int date = headings.indexOf("date");
    return date >= 0 && date < row.size() && time.matches("\\d\\d?:.*")
        ? tidy(row.get(date)) + " " + time
        : time;
  }

  private double number(CSVRecord row, Column column) {
    String cell = cell(row, column);
    if (MISSING.matcher(cell).matches()) {
      return Double.NaN;
    }
    Matcher number = NUMBER.matcher(cell.replace('\u2212', '-'));
    if (!number.matches()) {
      throw new IllegalArgumentException(
          "the " + column.name().toLowerCase(Locale.ROOT) + " '" + cell + "' is not a number");
    }
    // No voltage or temperature has thousands, so a comma is a decimal one.
    double value = Double.parseDouble(number.group(1).replace(',', '.'));
    String unit =
        number.group(2).isEmpty()
            ? headings.get(requireNonNull(positions.get(column)))
            : bare(number.group(2));
    if (unit.endsWith("mv")) {
      return value / 1000;
    }
    return unit.endsWith("f") ? (value - 32) / 1.8 : value;
  }

  private String cell(CSVRecord row, Column column) {
    Integer position = positions.get(column);
    return position == null || position >= row.size() ? "" : tidy(row.get(position));
  }

  private static String tidy(String cell) {
    return Normalizer.normalize(cell, Normalizer.Form.NFKC).replace("\u200B", "").strip();
  }

  private static String bare(String heading) {
    StringBuilder kept = new StringBuilder();
    tidy(heading)
        .chars()
        .filter(Character::isLetterOrDigit)
        .map(Character::toLowerCase)
        .forEach(kept::appendCodePoint);
    return kept.toString();
  }
}
