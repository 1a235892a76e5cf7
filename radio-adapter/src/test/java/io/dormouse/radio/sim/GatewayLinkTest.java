package io.dormouse.radio.sim;

import static io.dormouse.radio.sim.Run.id;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.dormouse.analytics.model.Activity;
import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.Neighbour;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.model.Report;
import io.dormouse.config.scenario.Scenario;
import io.dormouse.config.scenario.Scenarios;
import io.dormouse.radio.Coordinator;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The field as a gateway meets it: through a virtual XBee and the field protocol. */
class GatewayLinkTest {
  private static final String GRID =
      """
      duration: 1h
      radio: %s
      sink: %s
      topology: {kind: grid, rows: 3, columns: 3, spacing: 20m, range: 25m, carrier-sense: 45m}
      link-loss: 20%%
      mac: {duty: %s}
      traffic: [{from: all, every: 2min}]
      """;

  @ParameterizedTest
  @CsvSource({
    "cc2420, always-on, 5%",
    "nrf52840, sleeps, 5%",
    "ns2-smac, sleeps, 30%",
    "ns2-smac, always-on, 30%"
  })
  void commandsReachEveryNodeOverLossyLinks(String radio, String sink, String duty) {
    Run run = Run.of(GRID.formatted(radio, sink, duty));
    Base base = new Base(run);
    NodeSettings wanted =
        NodeSettings.of(Knob.DUTY, DutyCycle.ofPercent(20)).with(Knob.DATA_WINDOW, 31);
    for (int node = 1; node < 9; node++) {
      run.until(Duration.ofMinutes(10L + node));
      base.command(id(node), wanted);
    }

    Results results = run.finish();

    assertThat(results.delivery()).isEqualTo(1);
    assertThat(run.field.nodes())
        .allSatisfy(
            node -> {
              assertThat(wanted.differingFrom(node.settings())).isEqualTo(NodeSettings.NONE);
              assertThat(node.settings()).isEqualTo(base.confirmed.get(node.id()));
            });
    assertThat(base.rejections).isEmpty();
  }

  @Test
  void theGatewayReadsWhatTheNodesTookAndWhen() {
    Run run = Run.of(GRID.formatted("cc2420", "always-on", "5%"));
    Base base = new Base(run);
    List<TakenReading> taken = new ArrayList<>();
    run.field.onReading(taken::add);

    run.finish();

    Comparator<TakenReading> order =
        Comparator.comparing(TakenReading::node).thenComparing(TakenReading::time);
    taken.sort(order);
    base.readings.sort(order);
    assertThat(base.readings).hasSize(8 * 30).hasSameSizeAs(taken);
    for (int i = 0; i < taken.size(); i++) {
      assertThat(base.readings.get(i).value()).isEqualTo(taken.get(i).value());
      assertThat(base.readings.get(i).time())
          .isCloseTo(taken.get(i).time(), within(50, ChronoUnit.MILLIS));
    }
  }

  @Test
  void reportsTellTheTruthAboutRouteAndPower() {
    Run run = Run.of(GRID.formatted("cc2420", "always-on", "5%"));
    Base base = new Base(run);

    run.finish();

    assertThat(run.field.nodes())
        .allSatisfy(
            node -> {
              Report report = base.reports.get(node.id());
              Activity activity = report.activity();
              double awake =
                  Durations.seconds(activity.awake()) / Durations.seconds(activity.interval());
              assertThat(report.parent()).isEqualTo(node.parent());
              assertThat(report.hops()).isEqualTo(node.hops());
              assertThat(report.schedules()).isEqualTo(node.schedules());
              assertThat(report.battery().charge()).isCloseTo(node.charge(), within(0.01));
              assertThat(awake * 56.4).isCloseTo(node.powerMw(), withinPercentage(15));
            });
    assertThat(base.reports.get(id(4)).neighbours())
        .extracting(Neighbour::id)
        .containsExactlyInAnyOrder(id(1), id(3), id(5), id(7));
    assertThat(base.capabilities.get(id(4)).knobs()).containsAll(Knob.ALL);
  }

  @Test
  void controlTrafficCostsEnergyAndIsAbsentWithoutControl() {
    Scenario scenario = Scenarios.parse(GRID.formatted("cc2420", "always-on", "2%"));
    Run silent = new Run(scenario.withControl(false), 1);
    Base base = new Base(silent);

    Results without = silent.finish();
    Results with = new Run(scenario, 1).finish();

    assertThat(base.reports).isEmpty();
    assertThat(without.controlFrames()).isZero();
    assertThat(without.energyShare(Cause.CONTROL)).isZero();
    assertThat(with.controlFrames()).isPositive();
    assertThat(with.powerMeanMw()).isGreaterThan(without.powerMeanMw());
  }

  @Test
  void commandsAndReportsLeaveNoTraceInDelaysOrInterArrivalTimes() {
    Run run = Run.of("duration: 1h\ntopology: {kind: chain, nodes: 4, spacing: 20m, range: 30m}");
    Base base = new Base(run);
    List<Activity> activities = new ArrayList<>();
    run.until(Duration.ofMinutes(5));
    base.command(id(3), NodeSettings.of(Knob.BURST, 2));
    run.time.every(
        Duration.ofSeconds(10), () -> activities.add(base.reports.get(id(2)).activity()));

    run.finish();

    assertThat(activities).anyMatch(activity -> activity.packetsReceived() > 1);
    assertThat(activities)
        .allMatch(activity -> activity.meanDelay().isZero() && activity.meanInterArrival() == null);
  }

  @Test
  void anOverloadedNodeAnswersACommandAheadOfItsReadingsWhichStillCount() {
    Run run =
        Run.of(
            """
            duration: 20min
            topology: {kind: chain, nodes: 3, spacing: 20m, range: 30m}
            traffic: [{from: farthest, every: 100ms, between: [5min, 20min]}]
            """);
    Base base = new Base(run);
    run.until(Duration.ofMinutes(6));

    base.command(id(2), NodeSettings.of(Knob.DATA_WINDOW, 31));
    run.until(Duration.ofMinutes(7));

    assertThat(base.confirmed.get(id(2)).get(Knob.DATA_WINDOW)).contains(31);
    assertThat(run.finish().delivered()).isEqualTo(base.readings.size());
    assertThat(base.rejections).isEmpty();
  }

  @Test
  void aShortReportPeriodBringsTheFirstReportsSooner() {
    Run run = Run.of(GRID.formatted("cc2420", "always-on", "50%, report-period: 4s"));
    Base base = new Base(run);

    run.until(Duration.ofSeconds(15));

    assertThat(base.reports).hasSize(8);
  }

  @Test
  void aFrameForASleepingOrUnknownNodeIsNotAcknowledged() {
    Run run = Run.of(GRID.formatted("cc2420", "always-on", "0.2%")).until(Duration.ofSeconds(1));
    List<Coordinator.Delivery> outcomes = new ArrayList<>();

    run.field.transmit(id(1), new byte[] {1}, outcomes::add);
    run.field.transmit(id(99), new byte[] {1}, outcomes::add);
    run.until(Duration.ofSeconds(2));

    assertThat(outcomes).containsExactly(Coordinator.Delivery.NO_ACK, Coordinator.Delivery.NO_ACK);
  }
}
