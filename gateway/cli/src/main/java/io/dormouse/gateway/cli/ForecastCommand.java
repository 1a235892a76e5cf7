package io.dormouse.gateway.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.dormouse.analytics.energy.BatteryHistory;
import io.dormouse.analytics.energy.BatterySample;
import io.dormouse.analytics.energy.BatteryType;
import io.dormouse.analytics.energy.Chemistry;
import io.dormouse.analytics.energy.Forecast;
import io.dormouse.analytics.energy.Forecast.Estimate;
import io.dormouse.analytics.energy.Forecast.Unknown;
import io.dormouse.config.BadInputException;
import io.dormouse.config.internal.TextStream;
import io.dormouse.config.schema.Unit;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "forecast",
    description = "Forecasts each node's days of battery left, from a CSV file of voltages.")
final class ForecastCommand implements Callable<Integer> {
  private static final int MAX_BYTES = 256 << 20;

  @Spec private CommandSpec spec;

  @Parameters(
      paramLabel = "FILE.csv",
      description = "With the columns time, node, voltage_v and, if known, temperature_c.")
  private Path file;

  @Option(
      names = "--cutoff",
      paramLabel = "VOLTS",
      description = "The voltage at which a node stops working, such as 2.4V.")
  private @Nullable String cutoff;

  @Option(
      names = "--chemistry",
      paramLabel = "NAME",
      description = "Follow a curve: alkaline, lithium-coin or lithium-thionyl.")
  private @Nullable String chemistry;

  @Option(
      names = "--cells",
      paramLabel = "N",
      description = "Cells in series, with --chemistry. Default: 2 alkaline, or 1 lithium.")
  private @Nullable Integer cells;

  @Option(
      names = "--date-order",
      paramLabel = "dmy|mdy",
      description = "How to read a date such as 01/02/2025.")
  private @Nullable String dateOrder;

  @Option(
      names = "--encoding",
      paramLabel = "NAME",
      description = "Such as windows-1252, for a file that is not Unicode.")
  private @Nullable Charset encoding;

  @Option(names = "--json", description = "Print one JSON line a node.")
  private boolean json;

  @Override
  public Integer call() throws IOException {
    BatteryType type = type();
    VoltageTable table = Files.isRegularFile(file) ? read(file, encoding) : readThroughCopy();
    Map<String, Forecast> forecasts = new LinkedHashMap<>();
    table.nodes().forEach(node -> forecasts.put(node, forecast(table.samplesOf(node), type)));
    PrintWriter out = spec.commandLine().getOut();
    if (json) {
      printJson(forecasts, out);
    } else {
      printTable(forecasts, out);
    }
    out.flush();
    return 0;
  }

  private VoltageTable read(Path source, @Nullable Charset charset) {
    String name = file.toString();
    return VoltageCsv.read(
        name, () -> new TextStream(source, name, MAX_BYTES, charset), dayFirst());
  }

  /** A pipe can be read only once. */
  private VoltageTable readThroughCopy() throws IOException {
    Path copy = Files.createTempFile("dormouse-forecast", ".csv");
    try {
      try (TextStream in = new TextStream(file, file.toString(), MAX_BYTES, encoding);
          Writer out = Files.newBufferedWriter(copy)) {
        in.transferTo(out);
      }
      return read(copy, UTF_8);
    } finally {
      Files.delete(copy);
    }
  }

  private static Forecast forecast(List<BatterySample> samples, BatteryType type) {
    BatteryHistory history = new BatteryHistory(samples.get(0).time());
    samples.stream().filter(sample -> !sample.isBlank()).forEach(history::add);
    Forecast forecast = history.forecast(type);
    return forecast instanceof Estimate estimate
        ? estimate.countedFrom(samples.get(samples.size() - 1).time())
        : forecast;
  }

  private static void printJson(Map<String, Forecast> forecasts, PrintWriter out) {
    ObjectMapper mapper = new ObjectMapper();
    forecasts.forEach(
        (node, forecast) -> {
          Map<String, @Nullable Object> line = new LinkedHashMap<>();
          line.put("node", node);
          List.of("days_left", "days_left_low", "days_left_high")
              .forEach(key -> line.put(key, null));
          line.putAll(
              forecast.toPlain(forecast instanceof Estimate left ? left.from() : Instant.EPOCH));
          out.println(mapper.valueToTree(line));
        });
  }

  private static void printTable(Map<String, Forecast> forecasts, PrintWriter out) {
    int width = forecasts.keySet().stream().mapToInt(String::length).reduce(4, Math::max);
    String name = "%-" + width + "s  ";
    out.printf(name + "%9s  %-16s  %s%n", "node", "days left", "80 % range", "change by");
    forecasts.entrySet().stream()
        .sorted(
            Comparator.comparing(
                row -> row.getValue() instanceof Estimate left ? left.changeBy() : Instant.MAX))
        .forEach(
            row -> {
              out.printf(name, row.getKey().replaceAll("\\p{Cc}", " "));
              if (row.getValue() instanceof Estimate left) {
                out.printf(
                    Locale.ROOT,
                    "%9.1f  %-16s  %s%n",
                    left.days(),
                    String.format(Locale.ROOT, "%.1f to %.1f", left.daysLow(), left.daysHigh()),
                    LocalDate.ofInstant(left.changeBy(), ZoneOffset.UTC));
              } else if (row.getValue() instanceof Unknown unknown) {
                out.printf("%9s  %s%n", "unknown", unknown.reason());
              }
            });
  }

  private BatteryType type() {
    if (chemistry == null) {
      if (cutoff == null) {
        throw new BadInputException("say when a battery is empty, such as --cutoff 2.4V");
      }
      return new BatteryType(null, 1, volts(cutoff), null);
    }
    Chemistry kind =
        Arrays.stream(Chemistry.values())
            .filter(known -> known.name().replace('_', '-').equalsIgnoreCase(chemistry))
            .findAny()
            .orElseThrow(
                () ->
                    new BadInputException(
                        "--chemistry: choose alkaline, lithium-coin or lithium-thionyl"));
    int count = cells == null ? kind.usualCells() : cells;
    if (count < 1) {
      throw new BadInputException("--cells: expected 1 or more, but got " + count);
    }
    return cutoff == null
        ? BatteryType.of(kind, count)
        : new BatteryType(kind, count, volts(cutoff), null);
  }

  private static double volts(String text) {
    String expected = "--cutoff: expected 0.5V to 60V, such as 2.4V, but got '" + text + "'";
    try {
      double volts = Unit.VOLTS.parse(text.matches(".*\\d") ? text + "V" : text);
      if (volts < 0.5 || volts > 60) {
        throw new BadInputException(expected);
      }
      return volts;
    } catch (IllegalArgumentException e) {
      throw new BadInputException(expected, e);
    }
  }

  private @Nullable Boolean dayFirst() {
    if (dateOrder != null && !dateOrder.matches("(?i)dmy|mdy")) {
      throw new BadInputException("--date-order: choose dmy or mdy");
    }
    return dateOrder == null ? null : dateOrder.equalsIgnoreCase("dmy");
  }
}
