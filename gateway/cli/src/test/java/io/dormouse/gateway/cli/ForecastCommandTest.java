package io.dormouse.gateway.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.dormouse.analytics.energy.BatterySample;
import io.dormouse.config.BadInputException;
import io.dormouse.config.internal.TextStream;
import io.dormouse.testbed.Project;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine;

class ForecastCommandTest {
  private static final String HEADING = "time,node,voltage_v,temperature_c\n";

  @TempDir private Path folder;

  @Test
  void printsOneLineANodeWithNullsWhereItCannotTell() throws IOException {
    List<JsonNode> lines =
        forecast(falling("yyyy-MM-dd'T'HH:mm:ss'Z'") + "2025-02-20T00:00:00Z,new,3.0,\n");

    assertThat(lines).extracting(line -> line.get("node").asText()).containsExactly("007", "new");
    assertThat(lines.get(0).get("days_left").asDouble()).isBetween(39.5, 40.5);
    assertThat(lines.get(0).get("days_left_low").asDouble()).isBetween(25.0, 38.0);
    assertThat(lines.get(0).get("days_left_high").asDouble()).isBetween(42.0, 60.0);
    assertThat(lines.get(1).get("days_left").isNull()).isTrue();
    assertThat(lines.get(1).get("days_left_high").isNull()).isTrue();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "yyyy-MM-dd HH:mm",
        "yyyy/M/d H:mm:ss.SSS'+00:00'",
        "dd.MM.yy HH:mm",
        "dd/MM/yyyy HH:mm:ss",
        "M/d/yyyy h:mm a",
        "d-MMM-yyyy HH:mm 'UTC'",
        "'\"'MMMM d, yyyy h:mm a'\"'"
      })
  void readsDatesAsTheyAreSpelled(String pattern) throws IOException {
    assertThat(forecast(falling(pattern))).isEqualTo(forecast(falling("yyyy-MM-dd'T'HH:mm")));
  }

  @Test
  void aQuoteThatNeverClosesIsRefusedAtALimit() {
    assertThatThrownBy(() -> forecast(HEADING + "\"" + "2025-02-20,a,3.0,\n".repeat(100_000)))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("a quote that opens before it, is longer than the limit");
  }

  @Test
  void readsAGermanSpreadsheetWithATitleNewestRowFirst() throws IOException {
    String plain = falling("yyyy-MM-dd HH:mm");
    List<String> rows = new ArrayList<>(plain.lines().skip(1).toList());
    Collections.reverse(rows);
    String saved =
        "\uFEFFBatterien, Halle 2;;;\r\n;;;\r\nTime;Node;Voltage (V);Temperature °C\r\n"
            + String.join("\r\n", rows).replace(',', ';').replace('.', ',')
            + "\r\n;;;\r\n";

    assertThat(forecast(saved, StandardCharsets.UTF_16LE)).isEqualTo(forecast(plain));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "01/02/2025 10:00,a,2.9,20 | in.csv:2: '01/02/2025' may have its day or its month first",
        "2025-02-30,a,2.9,20       | in.csv:2: cannot read the time '2025-02-30'",
        "2025-02-01,a,low,20       | in.csv:2: the voltage 'low' is not a number",
        "2025-02-01,a,2,9,20,5     | in.csv:2: more cells than headings",
        "2025-02-01,,2.9,20        | in.csv:2: the node's name is missing",
        "2025-02-01,a,2900,20      | head a column of millivolts voltage_mv"
      })
  void namesTheLineAndTheCauseOfAMistake(String row, String message) {
    assertThatThrownBy(() -> forecast(HEADING + row))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message);
  }

  /** The Intel Berkeley lab's motes, cut 3, 5 and 7 days before a day's median is below 2.4 V. */
  @Test
  void forecastsRealMotesWithin15PercentAndWithAnHonestRange() throws IOException {
    Path file = Project.referenceData("intel-lab/voltage.csv");
    VoltageTable motes =
        VoltageCsv.read("motes", () -> new TextStream(file, "motes", Long.MAX_VALUE, null), null);
    StringBuilder cuts = new StringBuilder(HEADING);
    List<Double> truths = new ArrayList<>();
    for (String node : motes.nodes()) {
      List<BatterySample> mote = motes.samplesOf(node);
      for (int days : new int[] {3, 5, 7}) {
        crossing(mote).ifPresent(end -> cut(mote, end, days, cuts, truths));
      }
    }

    List<JsonNode> lines = forecast(cuts.toString());

    double[] errors = new double[truths.size()];
    int covered = 0;
    for (int i = 0; i < errors.length; i++) {
      JsonNode line = lines.get(i);
      double truth = truths.get(i);
      errors[i] = Math.abs(line.get("days_left").asDouble() - truth) / truth;
      if (line.get("days_left_low").asDouble() <= truth
          && truth <= line.get("days_left_high").asDouble()) {
        covered++;
      }
    }
    Arrays.sort(errors);
    System.out.printf(
        "%d cases: median error %.3f, %d in range%n",
        errors.length, errors[errors.length / 2], covered);
    assertThat(errors[errors.length / 2]).isLessThanOrEqualTo(0.15);
    assertThat(covered / (double) errors.length).isBetween(0.70, 0.95);
  }

  private static void cut(
      List<BatterySample> mote, Instant end, int days, StringBuilder csv, List<Double> truths) {
    List<BatterySample> kept =
        mote.stream().filter(s -> !s.time().isAfter(end.minus(Duration.ofDays(days)))).toList();
    if (kept.isEmpty()
        || Duration.between(kept.get(0).time(), kept.get(kept.size() - 1).time()).toDays() < 3) {
      return;
    }
    kept.forEach(
        s ->
            csv.append(
                s.time() + "," + truths.size() + "," + s.volts() + "," + s.celsius() + "\n"));
    truths.add(Duration.between(kept.get(kept.size() - 1).time(), end).toSeconds() / 86_400.0);
  }

  private static Optional<Instant> crossing(List<BatterySample> mote) {
    Deque<BatterySample> day = new ArrayDeque<>();
    for (BatterySample sample : mote) {
      day.add(sample);
      while (Duration.between(day.element().time(), sample.time()).toDays() >= 1) {
        day.remove();
      }
      double[] volts = day.stream().mapToDouble(BatterySample::volts).sorted().toArray();
      int n = volts.length;
      if (n >= 36 && (volts[(n - 1) / 2] + volts[n / 2]) / 2 < 2.4) {
        return Optional.of(sample.time());
      }
    }
    return Optional.empty();
  }

  /** Loses 10 mV a day for 20 days, and ends 40 days above 2.4 V. */
  private static String falling(String timePattern) {
    DateTimeFormatter times = DateTimeFormatter.ofPattern(timePattern, Locale.US);
    StringBuilder csv = new StringBuilder(HEADING);
    for (int i = 0; i <= 80; i++) {
      String time = times.format(LocalDateTime.of(2025, 2, 1, 0, 0).plusHours(6L * i));
      csv.append(String.format(Locale.ROOT, "%s,007,%.4f,20.5\n", time, 3.0 - 0.0025 * i));
    }
    return csv.toString();
  }

  private List<JsonNode> forecast(String csv) throws IOException {
    return forecast(csv, UTF_8);
  }

  private List<JsonNode> forecast(String csv, Charset charset) throws IOException {
    Path file = Files.writeString(folder.resolve("in.csv"), csv, charset);
    StringWriter out = new StringWriter();
    ForecastCommand command = new ForecastCommand();
    new CommandLine(command)
        .setOut(new PrintWriter(out))
        .parseArgs(file.toString(), "--cutoff", "2.4V", "--json");
    command.call();
    return new ObjectMapper()
        .readerFor(JsonNode.class)
        .<JsonNode>readValues(out.toString())
        .readAll();
  }
}
