package io.dormouse.radio.sim;

import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.config.scenario.Flow;
import io.dormouse.config.scenario.RadioProfile;
import io.dormouse.config.scenario.Scenario;
import io.dormouse.config.scenario.Selection;
import io.dormouse.config.scenario.Topology;
import io.dormouse.testbed.Project;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Holds the model against S-MAC in ns-2.35. {@code -Ddormouse.seeds=10} matches its ten seeds. */
class Ns2AgreementTest {
  private static final int SEEDS = Integer.getInteger("dormouse.seeds", 3);

  @Test
  void agreesOnNineFiguresInTen() throws IOException {
    List<String> lines = Files.readAllLines(Project.referenceData("ns2-smac.tsv"));
    List<String> columns = List.of(lines.get(0).split("\t"));
    List<Figure> figures =
        lines.stream()
            .skip(1)
            .map(line -> new Row(columns, List.of(line.split("\t"))))
            .filter(row -> row.kind().equals("star") || row.get("cs") == 250)
            .flatMap(Ns2AgreementTest::compare)
            .toList();

    List<Figure> misses = figures.stream().filter(figure -> !figure.agrees()).toList();
    figures.stream()
        .collect(Collectors.groupingBy(Figure::what, TreeMap::new, Collectors.toList()))
        .forEach((what, some) -> System.out.println(summary(what, some)));
    misses.forEach(System.out::println);
    assertThat(figures).hasSizeGreaterThanOrEqualTo(80);
    assertThat(misses).hasSizeLessThanOrEqualTo(figures.size() / 10);
  }

  private static String summary(String what, List<Figure> figures) {
    double[] errors = figures.stream().mapToDouble(Figure::error).sorted().toArray();
    return "%s: %d of %d agree; median difference %.1f %%, largest %.1f %%"
        .formatted(
            what,
            figures.stream().filter(Figure::agrees).count(),
            errors.length,
            100 * errors[errors.length / 2],
            100 * errors[errors.length - 1]);
  }

  private static Stream<Figure> compare(Row row) {
    List<Results> runs =
        LongStream.rangeClosed(1, SEEDS)
            .mapToObj(seed -> new Run(row.scenario(), seed).finish())
            .toList();
    Stream.Builder<Figure> figures = Stream.builder();
    // ns-2 keeps a sleeping network awake after each exchange, so its loaded power is no reference.
    if (row.get("duty") == 100 || row.get("interval") == 0) {
      String what = row.get("duty") == 100 ? "always-on power" : "idle power";
      figures.add(row.figure(what, "power_mw", runs, Results::powerMeanMw));
    }
    if (row.get("interval") > 0) {
      figures.add(
          row.get("delivery_nodrain") > 0.97
              ? row.figure(
                  "latency below saturation",
                  "latency_mean_s",
                  runs,
                  run -> Durations.seconds(run.latencyMean()))
              : row.figure("throughput above it", "throughput_pps", runs, Results::throughputPps));
    }
    return figures.build();
  }

  private record Figure(String what, String row, double ours, double theirs, double deviation) {
    double error() {
      return Math.abs(ours / theirs - 1);
    }

    boolean agrees() {
      return error() <= 0.15 || Math.abs(ours - theirs) <= 2 * deviation;
    }
  }

  private record Row(List<String> columns, List<String> cells) {
    String kind() {
      return cells.get(0);
    }

    double get(String column) {
      return Double.parseDouble(cells.get(columns.indexOf(column)));
    }

    Figure figure(String what, String column, List<Results> runs, ToDoubleFunction<Results> ours) {
      double mean = runs.stream().mapToDouble(ours).average().orElseThrow();
      return new Figure(
          what, String.join(" ", cells.subList(0, 6)), mean, get(column), get(column + "_sd"));
    }

    Scenario scenario() {
      Topology.Reach reach = new Topology.Reach(250, get("cs"));
      int nodes = (int) get("nodes");
      Topology topology =
          switch (kind()) {
            case "chain" -> new Topology.Chain(nodes, 200, reach);
            case "star" -> new Topology.Star(nodes, 100, reach);
            default -> new Topology.Grid(3, 3, 200, reach);
          };
      Duration warmup = Duration.ofSeconds(200);
      Duration end = Duration.ofSeconds(1200);
      Scenario.Builder scenario =
          Scenario.on(topology)
              .radio(RadioProfile.NS2_SMAC)
              .sink(Scenario.Sink.SLEEPS)
              .control(false)
              .duty(DutyCycle.ofPercent(get("duty")))
              .warmup(warmup)
              .duration(end);
      if (get("interval") > 0) {
        Selection from = kind().equals("chain") ? Selection.FARTHEST : Selection.ALL;
        scenario.traffic(
            Flow.periodic(from, Durations.ofSeconds(get("interval"))).during(warmup, end));
      }
      return scenario.build();
    }
  }
}
