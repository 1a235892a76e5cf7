package io.dormouse.radio.sim;

import static io.dormouse.radio.Waiting.patiently;
import static io.dormouse.radio.sim.Run.id;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.config.BadInputException;
import io.dormouse.config.scenario.Scenario;
import io.dormouse.config.scenario.Scenarios;
import io.dormouse.config.scenario.Topology;
import io.dormouse.radio.time.RealScheduler;
import io.dormouse.testbed.Project;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.LongStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class SimulatedFieldTest {
  private static final String GRID =
      """
      duration: 2h
      topology: {kind: grid, rows: 4, columns: 4, spacing: 20m, range: 30m, carrier-sense: 45m}
      link-loss: 10%
      mac: {duty: 4%}
      traffic: [{from: all, every: 2min}]
      """;

  @Test
  void aSeedGivesOneRun() {
    Scenario scenario = Scenarios.parse(GRID + "boot: {spread: 20min}");

    assertThat(new Run(scenario, 5).finish())
        .isEqualTo(new Run(scenario, 5).finish())
        .isNotEqualTo(new Run(scenario, 6).finish());
  }

  @Test
  void everyPolicyMeetsTheSameReadings() {
    Scenario scenario = Scenarios.parse(GRID);

    assertThat(readings(scenario.withControl(false).withDuty(DutyCycle.ofPercent(9))))
        .hasSize(15 * 60)
        .isEqualTo(readings(scenario));
  }

  @Test
  void routesRepairThemselvesAroundADeadRelay() {
    Run run = Run.of(GRID + "deaths: [{nodes: [5], at: 1h}]");

    assertThat(run.until(Duration.ofHours(1)).field.nodes()).anyMatch(NodeTruth::cutOff);
    assertThat(run.until(Duration.ofMinutes(70)).field.nodes()).noneMatch(NodeTruth::cutOff);
    assertThat(run.finish().delivery()).isGreaterThan(0.995);
  }

  @Test
  void nodesBehindTheOnlyRelayStayCutOffAndTheRunStillEnds() {
    Run run =
        Run.of(
            """
            duration: 1h
            topology: {kind: chain, nodes: 4, spacing: 20m, range: 30m}
            traffic: [{from: farthest, every: 1min}]
            """);
    run.until(Duration.ofMinutes(30)).field.kill(id(1));

    assertThat(run.finish().delivery()).isCloseTo(0.5, within(0.02));
    assertThat(run.node(3).cutOff()).isTrue();
  }

  @Test
  void aWeakBatteryRunsOutWhenItsPowerSaysAndSetsTheLifetime() {
    Run run = Run.of(GRID + "batteries: [{nodes: [15], capacity: 20J, charge: 50%}]");

    Results results = run.finish();

    NodeTruth weak = run.node(15);
    assertThat(weak.alive()).isFalse();
    assertThat(weak.charge()).isZero();
    assertThat(results.lifetimeDays() * 86_400)
        .isCloseTo(10_000 / weak.powerMw(), withinPercentage(0.1));
  }

  @Test
  void interferenceDelaysReadingsOnlyWhileItLasts() {
    String jammed = GRID + "interference: [{nodes: all, between: [30min, 33min], loss: 100%}]\n";
    Run run = Run.of(jammed);
    long before = run.until(Duration.ofMinutes(30).plusSeconds(1)).field.results().delivered();

    assertThat(run.until(Duration.ofMinutes(33)).field.results().delivered()).isEqualTo(before);
    assertThat(run.finish().delivery()).isGreaterThan(0.98);
    assertThat(Run.of(jammed + "warmup: 45min").finish().latencyP95())
        .isLessThan(Duration.ofSeconds(10));
  }

  @Test
  void hiddenSendersCollideMoreThanThoseThatSenseEachOther() {
    String star =
        """
        duration: 20min
        control: false
        radio: ns2-smac
        sink: sleeps
        mac: {duty: 20%%}
        topology: {kind: star, nodes: 4, radius: 200m, range: 250m, carrier-sense: %s}
        traffic: [{from: all, every: 1s}]
        """;

    assertThat(Run.of(star.formatted("250m")).finish().throughputPps())
        .isLessThan(0.8 * Run.of(star.formatted("550m")).finish().throughputPps());
  }

  @Test
  void routesPreferTwoGoodLinksToOneThatIsWeakInOneDirection() {
    Topology table =
        new Topology.Links(
            List.of(
                new Topology.Link(1, 0, 0.9),
                new Topology.Link(0, 1, 0.9),
                new Topology.Link(2, 1, 0.9),
                new Topology.Link(1, 2, 0.9),
                new Topology.Link(2, 0, 0.9),
                new Topology.Link(0, 2, 0.1),
                new Topology.Link(1, 3, 0.9)));
    Run run = new Run(Scenario.on(table).build(), 1);

    assertThat(run.node(2).parent()).isEqualTo(id(1));
    assertThat(run.node(3).cutOff()).isTrue();
  }

  @Test
  void theIntelLabsLinksDeliverFromEveryMoteThatHasOne() {
    Path links = Project.referenceData("intel-lab/links.txt").toAbsolutePath();
    Run run =
        Run.of(
            """
            duration: 2h
            control: false
            topology: {kind: links, file: "%s"}
            traffic: [{from: all, every: 5min}]
            """
                .formatted(links));

    Results results = run.finish();

    assertThat(run.field.nodes())
        .filteredOn(NodeTruth::cutOff)
        .extracting(NodeTruth::id)
        .containsExactly(id(5));
    assertThat(results.delivered()).isEqualTo(53 * 24);
  }

  @Property(tries = 20, seed = "3")
  void aRandomTopologyIsConnectedHoweverSparse(
      @ForAll long seed, @ForAll @IntRange(min = 20, max = 3000) int side) {
    Scenario scenario =
        Scenario.on(new Topology.Scattered(30, side, new Topology.Reach(30, 30))).build();

    assertThat(new Run(scenario, seed).field.nodes()).hasSize(29).noneMatch(NodeTruth::cutOff);
  }

  @Test
  void anEndlessFieldOutlastsItsScenarioInRealTime() {
    Scenario scenario =
        Scenarios.parse(
            """
            duration: 1s
            mac: {duty: 50%}
            topology: {kind: chain, nodes: 3, spacing: 20m, range: 30m}
            traffic: [{from: farthest, every: 100ms}]
            """);
    try (RealScheduler scheduler = new RealScheduler("field")) {
      SimulatedField field = SimulatedField.endless(scenario, 1, scheduler, Run.KEY);
      scheduler.execute(field::start);

      patiently().until(() -> scheduler.call(field::results).delivered() > 12);
    }
  }

  @Test
  void aSiteTooDenseToHoldInMemoryIsRefused() {
    Scenario crowd = Scenario.on(new Topology.Star(5000, 10, new Topology.Reach(30, 30))).build();

    assertThatThrownBy(() -> new Run(crowd, 1))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("carrier-sense");
  }

  @Test
  void queuesThatCouldFillTheHeapAreRefused() {
    Scenario hoarding =
        Scenarios.parse(
            """
            duration: 1s
            radio: {queue: 10000}
            topology: {kind: chain, nodes: 65534, spacing: 20m, range: 30m}
            """);

    assertThatThrownBy(() -> SimulatedField.checkRoomFor(hoarding))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("65534 nodes are more than the limit", "queues of 10000");
  }

  @Test
  void thePercentileOfAVeryLongRunComesFromAllOfIt() {
    Latencies latencies = new Latencies(false);
    LongStream.range(0, 2_000_000).forEach(i -> latencies.add(2_000_000 - i));

    assertThat(latencies.p95().toNanos()).isCloseTo(1_900_000, within(5000L));
  }

  @Test
  void aClosedFieldFallsSilent() {
    Run run = Run.of(GRID).until(Duration.ofMinutes(10));
    List<NodeId> heard = new ArrayList<>();
    run.field.attach((neighbour, rssiDbm, payload) -> heard.add(neighbour));

    run.field.close();
    run.until(Duration.ofMinutes(20));

    assertThat(heard).isEmpty();
  }

  private static List<TakenReading> readings(Scenario scenario) {
    Run run = new Run(scenario, 1);
    List<TakenReading> taken = new ArrayList<>();
    run.field.onReading(taken::add);
    run.finish();
    return taken;
  }
}
