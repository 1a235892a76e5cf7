package io.dormouse.radio.sim;

import static io.dormouse.radio.sim.Run.id;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeSettings;
import java.time.Duration;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Each knob changes what a node does. */
class KnobsTest {
  private static final String CHAIN =
      """
      duration: 70min
      warmup: 10min
      control: false
      topology: {kind: chain, nodes: 7, spacing: 20m, range: 30m, carrier-sense: 45m}
      """;
  private static final String LIGHT = CHAIN + "traffic: [{from: farthest, every: 31s}]\n";
  private static final String DIAMOND =
      """
      duration: 1h
      control: false
      topology: {kind: grid, rows: 2, columns: 2, spacing: 20m, range: 25m}
      traffic: [{from: [3], every: 10s}]
      """;

  @Test
  void idlePowerFollowsTheDutyCycleOfEachNode() {
    Run run = Run.of(CHAIN).impose(2, duty(10));
    run.finish();

    // Each 33.9 ms window also costs a wake-up of 1.2 ms.
    double window = 56.4 * (33.9 + 1.2) / 33.9;
    assertThat(run.node(2).powerMw()).isCloseTo(0.06 + 0.10 * window, withinPercentage(3));
    assertThat(run.node(3).powerMw()).isCloseTo(0.06 + 0.02 * window, withinPercentage(3));
  }

  @Test
  void smallerContentionWindowsShortenListeningButNotLatency() {
    Results wide = Run.of(LIGHT).finish();
    Results narrow =
        Run.of(LIGHT)
            .imposeOnAll(NodeSettings.of(Knob.DATA_WINDOW, 7).with(Knob.SYNC_WINDOW, 7))
            .finish();

    assertThat(narrow.delivery()).isEqualTo(1);
    assertThat(narrow.powerMeanMw()).isLessThan(0.4 * wide.powerMeanMw());
    assertThat(latency(narrow)).isCloseTo(latency(wide), withinPercentage(5));
  }

  @Test
  void aReceiverThatChangesEverythingStrandsNoSender() {
    Run run =
        Run.of(CHAIN + "traffic: [{from: farthest, every: 7s}]\nlink-loss: 5%\nmac: {duty: 5%}");
    for (int change = 1; change <= 30; change++) {
      run.until(Duration.ofMinutes(10 + change));
      run.impose(3, duty(4 + change % 3).with(Knob.WAKE_OFFSET, Duration.ofMillis(37L * change)));
    }

    Results results = run.finish();

    assertThat(results.delivery()).isEqualTo(1);
    assertThat(results.latencyP95()).isLessThan(Duration.ofSeconds(6));
  }

  @Test
  void staggeredWindowsCarryAPacketAllTheWayInOneFrame() {
    Run staggered = Run.of(LIGHT);
    for (int node = 1; node <= 6; node++) {
      staggered.impose(
          node, NodeSettings.of(Knob.WAKE_OFFSET, Duration.ofMillis(30L * (7 - node))));
    }

    double frame = 30.0 / 18;
    assertThat(latency(Run.of(LIGHT).finish())).isCloseTo(4.5 * frame, withinPercentage(5));
    assertThat(latency(staggered.finish())).isCloseTo(0.5 * frame + 0.15, withinPercentage(15));
  }

  @Test
  void burstsCarryALoadThatSinglePacketsCannot() {
    String heavy = CHAIN + "traffic: [{from: farthest, every: 1s}]";

    assertThat(Run.of(heavy).finish().delivery()).isLessThan(0.4);
    assertThat(Run.of(heavy).imposeOnAll(NodeSettings.of(Knob.BURST, 32)).finish().delivery())
        .isGreaterThan(0.99);
  }

  @Test
  void aNamedParentTakesTheTrafficWhileItAnswers() {
    Run run = Run.of(DIAMOND);
    assertThat(run.node(3).parent()).isEqualTo(id(2));

    run.impose(3, NodeSettings.of(Knob.PARENT, id(1))).until(Duration.ofMinutes(30));
    assertThat(run.node(1).joules().get(Cause.DATA))
        .isGreaterThan(20 * run.node(2).joules().get(Cause.DATA));
    run.field.kill(id(1));

    assertThat(run.finish().delivery()).isGreaterThan(0.99);
    assertThat(run.node(3).parent()).isEqualTo(id(2));
  }

  @Test
  void namedParentsThatFormALoopAreNotObeyed() {
    Run run = Run.of(LIGHT).impose(2, NodeSettings.of(Knob.PARENT, id(3)));

    assertThat(run.finish().delivery()).isEqualTo(1);
    assertThat(run.node(2).parent()).isEqualTo(id(1));
  }

  @Test
  void lessPowerSavesEnergyUntilItFallsShortAndEvenThenLosesNothing() {
    Map<Integer, Double> joules = new HashMap<>();
    for (int dbm : List.of(0, -5, -25)) {
      Run run = Run.of(LIGHT).impose(6, NodeSettings.of(Knob.TX_POWER_DBM, dbm));
      assertThat(run.finish().delivery()).isEqualTo(1);
      joules.put(dbm, run.node(6).joules().get(Cause.DATA));
    }

    assertThat(joules.get(-5)).isLessThan(joules.get(0));
    assertThat(joules.get(-25)).isGreaterThan(joules.get(0));
  }

  @Test
  void eventModeSpeedsCriticalReadingsAtAPriceInEnergy() {
    String events =
        CHAIN + "traffic: [{from: farthest, every: 20s, arrivals: random, critical: 100%}]";
    Results plain = Run.of(events).finish();
    Results brief =
        Run.of(events)
            .imposeOnAll(NodeSettings.of(Knob.EVENT_HOLD, Duration.ofSeconds(1)))
            .finish();
    Results held =
        Run.of(events)
            .imposeOnAll(NodeSettings.of(Knob.EVENT_HOLD, Duration.ofMinutes(5)))
            .finish();

    assertThat(latency(brief)).isLessThan(0.7 * latency(plain));
    assertThat(held.criticalLatencyMean()).isLessThan(Duration.ofMillis(200));
    assertThat(held.delivery()).isEqualTo(1);
    assertThat(held.powerMeanMw()).isGreaterThan(brief.powerMeanMw());
    assertThat(brief.powerMeanMw()).isGreaterThan(plain.powerMeanMw());
  }

  @Test
  void aLongReportPeriodSparesAQuietFirstHopMostOfItsWaitsForTheGateway() {
    String pair =
        """
        duration: 3h
        warmup: 1h
        topology: {kind: chain, nodes: 2, spacing: 20m, range: 30m}
        traffic: [{from: all, every: 20s}]
        mac: {duty: 0.2%%, contention-window: 3, report-period: %s}
        """;
    Results brisk = Run.of(pair.formatted("1min")).finish();
    Results quiet = Run.of(pair.formatted("30min")).finish();

    assertThat(quiet.energyShare(Cause.CONTROL))
        .isPositive()
        .isLessThan(0.5 * brisk.energyShare(Cause.CONTROL));
  }

  @Test
  void ordinaryReadingsDoNotTriggerEventMode() {
    Results armed =
        Run.of(LIGHT).imposeOnAll(NodeSettings.of(Knob.EVENT_HOLD, Duration.ofMinutes(5))).finish();

    assertThat(armed.powerMeanMw()).isEqualTo(Run.of(LIGHT).finish().powerMeanMw());
  }

  @Test
  void clockAveragingKeepsDriftingNeighboursCloserTogether() {
    String drifting =
        """
        duration: 2h
        control: false
        radio: {base: ns2-smac, clock-drift: 200ppm}
        sink: sleeps
        mac: {duty: 10%}
        topology: {kind: grid, rows: 4, columns: 4, spacing: 150m, range: 250m}
        traffic: [{from: all, every: 3min}]
        """;
    Run following = Run.of(drifting);
    Run averaging = Run.of(drifting).imposeOnAll(NodeSettings.of(Knob.CLOCK_AVERAGING, true));

    assertThat(meanOffsetAlongRows(averaging))
        .isPositive()
        .isLessThan(meanOffsetAlongRows(following));
    assertThat(averaging.finish().delivery()).isEqualTo(1);
    assertThat(following.finish().delivery()).isEqualTo(1);
  }

  private static double meanOffsetAlongRows(Run run) {
    DoubleSummaryStatistics offsets = new DoubleSummaryStatistics();
    for (int minute = 10; minute < 110; minute++) {
      run.until(Duration.ofMinutes(minute));
      for (int node = 2; node < 16; node++) {
        if (node % 4 != 0) {
          offsets.accept(
              Durations.seconds(
                  run.node(node).clockAhead().minus(run.node(node - 1).clockAhead()).abs()));
        }
      }
    }
    return offsets.getAverage();
  }

  private static NodeSettings duty(double percent) {
    return NodeSettings.of(Knob.DUTY, DutyCycle.ofPercent(percent));
  }

  private static double latency(Results results) {
    return Durations.seconds(results.latencyMean());
  }
}
