package io.dormouse.gateway.cli;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVRecord;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SimulationCommandsTest {
  private static final String CHAIN =
      """
      duration: 15min
      warmup: 5min
      radio: ns2-smac
      topology: {kind: chain, nodes: 4, spacing: 200m, range: 250m}
      mac: {duty: 10%}
      """;

  @TempDir Path folder;
  private Path scenario;
  private String out = "";
  private String err = "";

  @BeforeEach
  void writeAScenario() throws IOException {
    scenario =
        Files.writeString(
            folder.resolve("a<b>.yaml"), CHAIN + "traffic: [{from: farthest, every: 10s}]");
  }

  private int run(String command, String options) {
    StringWriter output = new StringWriter();
    StringWriter errors = new StringWriter();
    List<String> arguments = new ArrayList<>(List.of(command, scenario.toString()));
    Arrays.stream(options.split(" "))
        .map(each -> each.replace("DIR", folder.toString()))
        .forEach(arguments::add);
    int status =
        Main.commandLine()
            .setOut(new PrintWriter(output, true))
            .setErr(new PrintWriter(errors, true))
            .execute(arguments.toArray(String[]::new));
    out = output.toString();
    err = errors.toString();
    return status;
  }

  private JsonNode simulate(String options) throws IOException {
    assertThat(run("simulate", options + " --json")).as(err).isZero();
    assertThat(out).hasLineCount(1);
    return new ObjectMapper().readTree(out);
  }

  @Test
  void moreRunsThanTheHeapCanKeepTheResultsOfAreRefused() {
    String loads = IntStream.rangeClosed(1, 1000).mapToObj(Integer::toString).collect(joining(","));

    assertThat(run("compare", "--out DIR --seeds 1000 --loads " + loads)).isEqualTo(2);
    assertThat(err).contains("runs, which is more than the limit of");
  }

  @Test
  void simulatePrintsTheSameFiguresForTheSameSeed() throws IOException {
    JsonNode first = simulate("--policy ddc --seed 3");

    assertThat(
            Stream.of(
                "delivery",
                "throughput_pps",
                "latency_mean_s",
                "latency_p95_s",
                "power_mean_mw",
                "lifetime_days",
                "schedules",
                "control_frames"))
        .allMatch(key -> first.path(key).asDouble() > 0);
    assertThat(first.get("throughput_pps").asDouble()).isBetween(0.09, 0.11);
    assertThat(simulate("--policy ddc --seed 3")).isEqualTo(first);
    assertThat(simulate("--policy ddc --seed 4").get("power_mean_mw"))
        .isNotEqualTo(first.get("power_mean_mw"));
  }

  @Test
  void ns3NeedsACheckoutAndOtherEnginesAreNamed() {
    assertThat(run("simulate", "--engine ns-3")).isEqualTo(2);
    assertThat(err).contains("needs a checkout");
    assertThat(run("simulate", "--engine ns-2")).isEqualTo(2);
    assertThat(err).contains("expected built-in or ns-3, but got 'ns-2'");
  }

  @Test
  void theBaselineSendsNoControlFramesAndTakesAnotherDutyCycle() throws IOException {
    JsonNode plain = simulate("--policy none");

    assertThat(plain.get("control_frames").asInt()).isZero();
    assertThat(simulate("--policy none --duty 40%").get("latency_mean_s").asDouble())
        .isLessThan(plain.get("latency_mean_s").asDouble() / 2);
  }

  @Test
  void aSitesOwnRulesCanBeTried() throws IOException {
    Files.writeString(
        folder.resolve("site.yaml"),
        "radios: [{type: simulated}]\nrules: {custom: [fixed-duty], base-duty: 40%}\n");

    assertThat(simulate("--policy custom --config DIR/site.yaml").get("latency_mean_s").asDouble())
        .isLessThan(simulate("--policy fixed").get("latency_mean_s").asDouble() / 2);
  }

  @Test
  void theSweepFindsTheLowestDutyCycleThatMeetsTheTargets() throws IOException {
    assertThat(run("compare", "--baseline --policies none --seeds 1 --loads 1 --json --out DIR"))
        .as(err)
        .isZero();
    JsonNode baseline = new ObjectMapper().readTree(out);
    double duty = baseline.get("initial_duty_percent").asDouble();

    assertThat(duty).isLessThan(10);
    assertThat(baseline.get("latency_p95_s").asDouble()).isLessThanOrEqualTo(30);
    assertThat(simulate("--policy none --duty " + 0.9 * duty).get("latency_p95_s").asDouble())
        .isGreaterThan(30);
  }

  @Test
  void theSweepSaysIfNoDutyCycleMeetsTheTargets() throws IOException {
    Files.writeString(scenario, "\ntargets: {latency-p95: 10ms}", StandardOpenOption.APPEND);

    assertThat(run("compare", "--baseline --policies none --seeds 1 --loads 1 --out DIR"))
        .isEqualTo(1);
    assertThat(err).contains("no uniform duty cycle meets the targets");
  }

  @Test
  void compareWritesATableARowForEachRunAndAPageThatStandsAlone() throws IOException {
    assertThat(run("compare", "--policies none,ds-mac --seeds 2 --loads 1,4 --out DIR/new"))
        .as(err)
        .isZero();

    assertThat(err).contains("8 of 8 runs");
    assertThat(out)
        .contains("Load × 4")
        .containsPattern("ds-mac +\\d of 2 .* \\+\\d+ % +-\\d+ % .* ± ");
    assertThat(out.lines().skip(1)).allMatch(line -> line.length() <= 120);
    List<CSVRecord> rows;
    try (var csv =
        CSVFormat.RFC4180
            .builder()
            .setHeader()
            .build()
            .parse(Files.newBufferedReader(folder.resolve("new/a<b>.csv")))) {
      rows = csv.getRecords();
    }
    assertThat(rows).hasSize(8);
    assertThat(Double.parseDouble(rows.get(7).get("power_mean_mw")))
        .isEqualTo(simulate("--policy ds-mac --seed 2 --load 4").get("power_mean_mw").asDouble());
    assertThat(Files.readString(folder.resolve("new/a<b>.html")))
        .contains(
            "Policies on a&lt;b&gt;",
            "Energy against latency",
            "Lifetime of each node under ds-mac")
        .doesNotContain("a<b>", "<script", "http", "NaN", "Infinity");
  }

  @Test
  void aSiteWithoutTrafficHasNoLatency() throws IOException {
    Files.writeString(scenario, CHAIN);

    assertThat(simulate("--policy fixed").get("latency_p95_s").isNull()).isTrue();
    assertThat(run("compare", "--policies none --seeds 1 --out DIR")).as(err).isZero();
    assertThat(Files.readString(folder.resolve("a<b>.html"))).doesNotContain("NaN", "Infinity");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          simulate | --policy smac         | choose from [none, fixed
          simulate | --policy custom       | no policy is named 'custom'
          simulate | --duty 0              | --duty
          simulate | --load NaN            | expected a load
          simulate | --config DIR/none.yml | none.yml
          compare  | --seeds 0             | --seeds
          compare  | --loads 1,-2          | expected a load
          compare  | --out DIR/a<b>.yaml   | --out
          """)
  void badInputIsNamedBeforeAnythingRuns(String command, String options, String message) {
    assertThat(run(command, options)).isEqualTo(2);
    assertThat(err).contains(message).doesNotContain("runs");
    assertThat(out).isEmpty();
  }
}
