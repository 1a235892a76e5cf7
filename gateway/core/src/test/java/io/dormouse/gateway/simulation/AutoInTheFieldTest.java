package io.dormouse.gateway.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.Range;
import io.dormouse.config.scenario.Scenario;
import io.dormouse.config.scenario.Scenarios;
import io.dormouse.gateway.journal.Entry;
import io.dormouse.radio.sim.Cause;
import io.dormouse.radio.sim.NodeTruth;
import io.dormouse.radio.sim.Results;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The policy auto against the simulated field, through the whole loop. */
class AutoInTheFieldTest {
  private static final String GRID =
      """
      duration: 100min
      warmup: 40min
      radio: cc2420
      sink: always-on
      battery: 27kJ
      topology: {kind: grid, rows: 4, columns: 4, spacing: 20m, range: 30m, carrier-sense: 45m}
      link-loss: 10%
      mac: {duty: 2%}
      targets: {latency-p95: 8s, delivery: 99%}
      """;
  private static final String STEADY = "traffic: [{from: all, every: 1min}]\n";

  private final List<Reading> readings = new ArrayList<>();
  private final List<Duration> commands = new ArrayList<>();

  private record Reading(Duration takenAt, Duration latency) {}

  @Test
  void outlivesThreefoldADutyCycleThatMissesTheTargets() {
    Scenario scenario = Scenarios.parse(GRID + STEADY);
    Results plain =
        new ClosedLoop(scenario.withControl(false).withDuty(DutyCycle.ofPercent(2.2)), "fixed", 1)
            .finish();
    ClosedLoop loop = start(scenario);
    Results auto = loop.finish();

    assertThat(plain.latencyP95()).isGreaterThan(scenario.targets().latencyP95());
    assertMeetsTargets(auto, scenario);
    assertThat(auto.lifetimeDays()).isGreaterThan(3 * plain.lifetimeDays());
    assertThat(auto.energyShare(Cause.CONTROL)).isLessThan(0.05);
    assertThat(commands).filteredOn(at -> at.compareTo(scenario.warmup()) > 0).hasSizeLessThan(15);
  }

  @Test
  void theTargetsHoldAgainWithinTenMinutesOfARelaysDeath() {
    ClosedLoop loop = start(Scenarios.parse(GRID + STEADY));
    loop.advance(Duration.ofMinutes(40));
    loop.field().kill(busiestFirstHop(loop));
    while (loop.field().nodes().stream().anyMatch(NodeTruth::cutOff)) {
      loop.advance(Duration.ofSeconds(5));
    }
    Duration due = loop.elapsed().plusMinutes(10);
    loop.finish();

    List<Duration> latencies = takenBetween(due, due.plusMinutes(10));
    assertThat(latencies).as("all that 14 nodes take in ten minutes").hasSizeBetween(139, 141);
    assertThat(p95(latencies)).isLessThan(Duration.ofSeconds(8));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "traffic: [{from: all, every: 5min}, {from: all, every: 10s, between: [50min, 80min]}]",
        STEADY + "interference: [{nodes: all, between: [50min, 80min], loss: 40%}]"
      })
  void anUpsetLosesNothingAndIsMetWithinTenMinutes(String upset) {
    assertThat(start(Scenarios.parse(GRID + upset)).finish().delivery()).isEqualTo(1);
    assertThat(p95(takenBetween(Duration.ofMinutes(60), Duration.ofMinutes(80))))
        .isLessThan(Duration.ofSeconds(8));
  }

  @Test
  void aWeakRelayEndsAsALeaf() {
    Scenario scenario = Scenarios.parse(GRID + STEADY + "batteries: [{nodes: [5], charge: 20%}]");
    Results results = start(scenario).finish();

    assertMeetsTargets(results, scenario);
    assertThat(results.nodes()).extracting(NodeTruth::parent).doesNotContain(NodeId.ofShort(5));
  }

  @Test
  void aRestartInTheMiddleOfTheFirstPlanStrandsNobody() {
    Scenario scenario = Scenarios.parse(GRID + STEADY);
    ClosedLoop loop = start(scenario);
    while (commands.size() < 8) {
      loop.advance(Duration.ofSeconds(5));
    }
    loop.advance(Duration.ofSeconds(20));
    loop.restartGateway(Duration.ofMinutes(7));
    Results results = loop.finish();

    assertMeetsTargets(results, scenario);
    assertThat(results.delivery()).isEqualTo(1);
    assertThat(results.nodes().stream().skip(1))
        .allSatisfy(
            node -> assertThat(node.settings().get(Knob.DATA_WINDOW).orElseThrow()).isLessThan(63));
  }

  @Test
  void virtualClustersAreUnified() {
    Scenario scenario =
        Scenarios.parse(
            """
            duration: 1h
            warmup: 30min
            radio: ns2-smac
            sink: sleeps
            boot: {spread: 20s}
            topology: {kind: chain, nodes: 7, spacing: 200m, range: 250m}
            mac: {duty: 10%}
            traffic: [{from: all, every: 2min}]
            targets: {latency-p95: 10s, delivery: 99%}
            """);
    Results results = start(scenario).finish();

    assertThat(new ClosedLoop(scenario.withControl(false), "fixed", 1).finish().schedules())
        .isGreaterThan(1);
    assertThat(results.schedules()).isEqualTo(1);
    assertMeetsTargets(results, scenario);
  }

  @Test
  void theOutlookIsNearTheLifetimeThatFollows() {
    // Long enough to hold each node's share of neighbour discovery.
    ClosedLoop loop = start(Scenarios.parse(GRID.replace("100min", "280min") + STEADY));
    double days = loop.finish().lifetimeDays();

    assertThat(
            (double)
                loop.loop()
                    .parts()
                    .stations()
                    .get()
                    .get(0)
                    .outlook()
                    .orElseThrow()
                    .lifetimeNow()
                    .toDays())
        .isCloseTo(days, withinPercentage(20));
  }

  private ClosedLoop start(Scenario scenario) {
    ClosedLoop loop = new ClosedLoop(scenario, "auto", 1);
    Instant start = loop.fleet().now();
    loop.onEntry(
        entry -> {
          if (entry.kind() == Entry.Kind.READING) {
            Duration takenAt = Duration.between(start, entry.time());
            readings.add(new Reading(takenAt, loop.elapsed().minus(takenAt)));
          } else if ("desired".equals(entry.tags().get("stage"))) {
            commands.add(loop.elapsed());
          }
        });
    return loop;
  }

  private static NodeId busiestFirstHop(ClosedLoop loop) {
    List<NodeTruth> nodes = loop.field().nodes();
    return nodes.stream()
        .filter(node -> node.hops() == 1)
        .map(NodeTruth::id)
        .max(
            Comparator.comparing(
                id -> nodes.stream().filter(node -> id.equals(node.parent())).count()))
        .orElseThrow();
  }

  private List<Duration> takenBetween(Duration from, Duration until) {
    return readings.stream()
        .filter(reading -> new Range<>(from, until).contains(reading.takenAt()))
        .map(Reading::latency)
        .sorted()
        .toList();
  }

  private static Duration p95(List<Duration> sorted) {
    return sorted.get((int) (0.95 * sorted.size()));
  }

  private static void assertMeetsTargets(Results results, Scenario scenario) {
    assertThat(results.latencyP95()).isLessThan(scenario.targets().latencyP95());
    assertThat(results.delivery()).isGreaterThanOrEqualTo(scenario.targets().delivery());
  }
}
