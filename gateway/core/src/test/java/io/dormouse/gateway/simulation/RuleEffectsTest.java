package io.dormouse.gateway.simulation;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.SlotPlan;
import io.dormouse.config.scenario.Scenario;
import io.dormouse.config.scenario.Scenarios;
import io.dormouse.radio.sim.NodeTruth;
import io.dormouse.radio.sim.Results;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each rule runs in the real loop on a simulated field, and is judged by the field's own truth. */
class RuleEffectsTest {
  private static final String CHAIN =
      """
      duration: 40min
      warmup: 20min
      battery: 100kJ
      topology: {kind: chain, nodes: 5, spacing: 200m, range: 250m}
      mac: {duty: 10%}
      """;
  private static final String BUSY_CHAIN =
      CHAIN + "radio: ns2-smac\ntraffic: [{from: farthest, every: 2s}]";
  private static final String CALM_CHAIN =
      CHAIN + "radio: ns2-smac\ntraffic: [{from: farthest, every: 30s}]";

  private static ClosedLoop loop(String scenario, String... rules) {
    Scenario site = Scenarios.parse(scenario);
    return new ClosedLoop(
        site, ClosedLoop.settings(site, "custom", "rules: {custom: " + List.of(rules) + "}"), 1);
  }

  private static Results run(String scenario, String... rules) {
    return loop(scenario, rules).finish();
  }

  private static Results plain(String scenario) {
    return run(scenario, "fixed-duty");
  }

  private static <T> T setting(ClosedLoop loop, int node, Knob<T> knob) {
    return loop.field().node(NodeId.ofShort(node)).settings().get(knob).orElseThrow();
  }

  @Test
  void aBaseDutyCycleReachesEveryNodeAndSavesEnergy() {
    Scenario site = Scenarios.parse(CALM_CHAIN);
    Results low =
        new ClosedLoop(site, ClosedLoop.settings(site, "fixed", "rules: {base-duty: 5%}"), 1)
            .finish();

    assertThat(low.nodes().stream().skip(1))
        .allMatch(node -> node.settings().get(Knob.DUTY).orElseThrow().percent() == 5);
    assertThat(low.powerMeanMw()).isLessThan(0.85 * plain(CALM_CHAIN).powerMeanMw());
  }

  @ParameterizedTest
  @ValueSource(strings = {"ds-duty", "ddc-duty", "ep-slots"})
  void anOverloadedChainIsRescued(String rule) {
    Results fixed = plain(BUSY_CHAIN);
    Results tuned = run(BUSY_CHAIN, rule);

    assertThat(fixed.delivery()).isLessThan(0.6);
    assertThat(tuned.delivery()).isGreaterThan(0.95);
    assertThat(tuned.latencyMean()).isLessThan(fixed.latencyMean().dividedBy(4));
  }

  @Test
  void ddcLetsAnIdleChainSleep() {
    String idle = CHAIN + "radio: ns2-smac";
    assertThat(run(idle, "ddc-duty").powerMeanMw()).isLessThan(0.7 * plain(idle).powerMeanMw());
  }

  @Test
  void energyTiersStretchAWeakBattery() {
    String site = CALM_CHAIN + "\nbatteries: [{nodes: 4, charge: 20%}]";
    ClosedLoop loop = loop(site, "energy-tiers");

    assertThat(loop.finish().lifetimeDays()).isGreaterThan(1.3 * plain(site).lifetimeDays());
    assertThat(setting(loop, 4, Knob.DUTY).percent()).isEqualTo(2.5);
    assertThat(setting(loop, 3, Knob.DUTY).percent()).isEqualTo(10);
  }

  @Test
  void esmacNarrowsTheWindowAsTrafficSlowsAndWidensItAgain() {
    ClosedLoop loop =
        loop(
            CHAIN
                + """
                radio: ns2-smac
                traffic:
                  - {from: farthest, every: 10s, between: [0s, 10min]}
                  - {from: farthest, every: 25s, between: [10min, 25min]}
                  - {from: farthest, every: 8s, between: [25min, 40min]}
                """,
            "esmac-window");
    loop.advance(Duration.ofMinutes(25));
    assertThat(setting(loop, 4, Knob.DATA_WINDOW)).isBetween(22, 30);
    loop.finish();
    assertThat(setting(loop, 4, Knob.DATA_WINDOW)).isBetween(68, 88);
  }

  @Test
  void cwqListensLessWhileQueuesAreShortAndWidensUnderBacklog() {
    assertThat(run(CALM_CHAIN, "cwq-window").powerMeanMw())
        .isLessThan(0.9 * plain(CALM_CHAIN).powerMeanMw());

    ClosedLoop burst =
        loop(
            CHAIN
                + "radio: ns2-smac\ntraffic: [{from: farthest, every: 1s, between: [15min, 40min]}]",
            "cwq-window");
    burst.advance(Duration.ofMinutes(15));
    assertThat(setting(burst, 4, Knob.DATA_WINDOW)).isEqualTo(15);
    burst.advance(Duration.ofMinutes(24));
    assertThat(setting(burst, 4, Knob.DATA_WINDOW)).isEqualTo(63);
  }

  @Test
  void clockAveragingKeepsDriftingNeighboursCloserTogether() {
    assertThat(offsetsAlongRows("clock-averaging"))
        .isPositive()
        .isLessThan(offsetsAlongRows("fixed-duty"));
  }

  private static double offsetsAlongRows(String rule) {
    ClosedLoop loop =
        loop(
            """
        duration: 2h
        radio: {base: ns2-smac, clock-drift: 200ppm}
        battery: 100kJ
        topology: {kind: grid, rows: 4, columns: 4, spacing: 150m, range: 250m}
        mac: {duty: 10%}
        traffic: [{from: all, every: 3min}]
        """,
            rule);
    loop.advance(Duration.ofMinutes(40));
    double seconds = 0;
    for (int minute = 0; minute < 60; minute++) {
      loop.advance(Duration.ofMinutes(1));
      List<NodeTruth> nodes = loop.field().nodes();
      for (int i = 1; i < nodes.size(); i++) {
        if (nodes.get(i).y() == nodes.get(i - 1).y()) {
          seconds +=
              Durations.seconds(
                  nodes.get(i).clockAhead().minus(nodes.get(i - 1).clockAhead()).abs());
        }
      }
    }
    return seconds;
  }

  @Test
  void unifyingSchedulesSavesTheBorderNodesEnergy() {
    String site =
        """
        duration: 90min
        warmup: 60min
        radio: cc2420
        boot: {spread: 5min}
        topology: {kind: grid, rows: 4, columns: 4, spacing: 20m, range: 30m}
        mac: {duty: 5%}
        """;
    Results split = plain(site);
    Results unified = run(site, "unify");

    assertThat(split.schedules()).isGreaterThan(1);
    assertThat(unified.schedules()).isEqualTo(1);
    assertThat(unified.powerMeanMw()).isLessThan(0.7 * split.powerMeanMw());
  }

  @Test
  void eventModeHurriesCriticalReadings() {
    String site = CHAIN + "radio: ns2-smac\ntraffic: [{from: farthest, every: 8s, critical: 100%}]";
    assertThat(run(site, "event-mode").criticalLatencyMean())
        .isLessThan(requireNonNull(plain(site).criticalLatencyMean()).dividedBy(2));
  }

  @Test
  void eventModeWakesTheRouteForABurstAndThenLetsItSleep() {
    ClosedLoop loop =
        loop(
            CHAIN
                + """
                radio: ns2-smac
                traffic:
                  - {from: farthest, every: 30s}
                  - {from: farthest, every: 6s, between: [20min, 22min]}
                """,
            "event-mode");
    loop.advance(Duration.ofSeconds(21 * 60));
    assertThat(setting(loop, 1, Knob.DUTY)).isEqualTo(DutyCycle.ALWAYS_ON);
    loop.finish();
    assertThat(loop.field().nodes())
        .allMatch(node -> node.settings().get(Knob.DUTY).orElseThrow().percent() == 10);
  }

  @Test
  void shortLinksUseLessPowerAndLoseNothing() {
    String site =
        """
        duration: 30min
        warmup: 10min
        radio: cc2420
        topology: {kind: star, nodes: 4, radius: 3m, range: 60m}
        mac: {duty: 0.5%}
        traffic: [{from: all, every: 1s}]
        """;
    Results quiet = run(site, "power");

    assertThat(quiet.delivery()).isEqualTo(1);
    assertThat(quiet.powerMeanMw()).isLessThan(0.98 * plain(site).powerMeanMw());
  }

  @Test
  void ihMacPutsCriticalReadingsFirstAndGivesBackloggedLinksARendezvous() {
    String site = CHAIN + "radio: ns2-smac\ntraffic: [{from: all, every: 8s, critical: 5%}]";
    ClosedLoop loop = loop(site, "ih-slots");
    loop.advance(Duration.ofMinutes(39));

    assertThat(
            loop.field().nodes().stream()
                .flatMap(
                    node -> node.settings().get(Knob.SLOTS).orElseThrow().reservations().stream()))
        .anyMatch(held -> held.role() == SlotPlan.Role.SEND);
    assertThat(loop.finish().criticalLatencyMean())
        .isLessThan(requireNonNull(plain(site).criticalLatencyMean()).dividedBy(4));
  }
}
