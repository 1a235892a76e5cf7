package io.dormouse.radio.stock;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.radio.stock.Site.Word;
import io.dormouse.radio.xbee.Generation;
import io.dormouse.radio.xbee.VirtualStockNode;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TuningTest {
  private static final NodeId NODE = NodeId.ofShort(1);

  private final Site site = new Site(Generation.XBEE3, "{}", 1);
  private final VirtualStockNode node = site.sleeper(NODE, Generation.S2C);

  @Test
  void lengthensTheCoordinatorsHoldFirstThenQueuesAndApplies() {
    tune(Map.of("duty_percent", 0.5, "contention_window", 7));

    assertThat(site.changes())
        .containsExactly("local SP=597", "0001 SP=597", "0001 RN=3", "0001 AC");
    assertThat(site.words.get(NODE))
        .isEqualTo(
            new Word(
                1,
                NodeSettings.fromPlain(
                    Map.of("duty_percent", 0.5, "contention_window", 7, "tx_power_dbm", 5)),
                Set.of()));
    assertThat(site.reports.get(NODE).settingsVersion()).isEqualTo(1);
  }

  @Test
  void aShorterSleepLeavesTheCoordinatorAlone() {
    tune(Map.of("duty_percent", 5));

    assertThat(site.changes()).containsExactly("0001 SP=57", "0001 AC");
  }

  @Test
  void confirmsOnlyAfterTheNodeHasSleptOnTheNewPeriod() {
    site.start().dialect.command(NODE, 1, NodeSettings.of(Knob.DUTY, DutyCycle.ofPercent(0.2)));
    for (int step = 0; step < 600 && node.parameter("SP") == 200; step++) {
      site.time.advance(ofMillis(100));
    }

    site.time.advance(ofSeconds(16));
    assertThat(site.words.get(NODE).version()).isZero();
    assertThat(site.reports.get(NODE).nextWithin()).isGreaterThan(ofSeconds(17));
    site.time.advance(ofSeconds(2));
    assertThat(site.words.get(NODE).version()).isEqualTo(1);
  }

  @ParameterizedTest
  @CsvSource({
    "duty_percent, 0.001, SP, 2600, 0.1153",
    "duty_percent, 100, SP, 10, 23.0769",
    "contention_window, 4, RN, 3, 7",
    "contention_window, 63, RN, 3, 7",
    "tx_power_dbm, 0, PL, 2, 1"
  })
  void reportsTheNearestSafeValueAsInForce(
      String knob, double wanted, String parameter, long value, double inForce) {
    tune(Map.of(knob, wanted));

    assertThat(node.parameter(parameter)).isEqualTo(value);
    Word word = site.words.get(NODE);
    assertThat(((Number) word.inForce().toPlain().get(knob)).doubleValue()).isEqualTo(inForce);
    assertThat(word.version()).isEqualTo(1);
    assertThat(word.refused()).isEmpty();
  }

  @Test
  void lowersPowerAloneAndStepByStepUntilTheMarginRunsOut() {
    node.link(82, 0);

    tune(Map.of("tx_power_dbm", -10, "contention_window", 1));

    assertThat(site.changes())
        .containsExactly("0001 RN=1", "0001 AC", "0001 PL=3", "0001 AC", "0001 PL=2", "0001 AC");
    assertThat(site.words.get(NODE).refused()).containsExactly(Knob.TX_POWER_DBM);
    assertThat(site.reports.get(NODE).rssiDbm()).isEqualTo(-81);
  }

  @Test
  void neverPutsAnAlwaysOnNodeToSleep() {
    site.module.commission("SP", 0);
    node.commission("SM", 0).powerUp();

    tune(Map.of("duty_percent", 1, "contention_window", 3, "burst", 2));

    assertThat(site.changes()).containsExactly("0001 RN=2", "0001 AC");
    assertThat(site.words.get(NODE).refused()).containsExactlyInAnyOrder(Knob.DUTY, Knob.BURST);
    assertThat(site.capabilities.get(NODE).supports(Knob.DUTY)).isFalse();
  }

  @Test
  void neverLengthensASleepUnderACoordinatorThatHoldsNothing() {
    site.module.commission("CE", 0);
    node.commission("SP", 1);

    tune(Map.of("duty_percent", 0.5));

    assertThat(site.words.get(NODE).version()).isEqualTo(1);
    assertThat(node.parameter("SP")).isEqualTo(1);
  }

  @ParameterizedTest
  @CsvSource({"duty_percent, 0.5, 2", "duty_percent, 5, 2", "contention_window, 7, 61"})
  void noticesAPowerCycle(String knob, double value, int withinMinutes) {
    tune(Map.of(knob, value));
    assertThat(site.words.get(NODE).version()).isEqualTo(1);

    node.powerUp();
    site.time.advance(ofMinutes(withinMinutes));

    assertThat(site.words.get(NODE).version()).isZero();
    assertThat(site.words.get(NODE).inForce().get(Knob.DATA_WINDOW)).contains(0);
  }

  @Test
  void restoresTheHoldAfterBothCoordinatorAndGatewayRestart() {
    tune(Map.of("duty_percent", 0.2));

    site.module.unplug();
    site.start().module.plugIn();
    site.time.advance(ofSeconds(1));

    assertThat(site.module.parameter("SP")).isEqualTo(node.parameter("SP")).isEqualTo(1497);
  }

  @Test
  void restoresTheHoldAfterAResetThatWentUnannounced() {
    tune(Map.of("duty_percent", 0.2));

    site.module.commission("SP", 10);
    site.time.advance(ofMinutes(65));

    assertThat(site.module.parameter("SP")).isEqualTo(1497);
  }

  @Test
  void doesNotConfirmAValueThatABrokenVisitLeftQueued() {
    NodeSettings wanted = NodeSettings.of(Knob.DATA_WINDOW, 7);
    site.start().dialect.command(NODE, 1, wanted);
    for (int step = 0; step < 60_000 && site.changes().isEmpty(); step++) {
      site.time.advance(ofMillis(1));
    }
    site.start();
    assertThat(site.changes()).containsExactly("0001 RN=3");

    site.dialect.command(NODE, 1, wanted);
    site.time.advance(ofMinutes(1));

    assertThat(site.words.get(NODE).version()).isEqualTo(1);
    assertThat(node.parameter("RN")).isEqualTo(3);
  }

  @Test
  void aCancelledCommandChangesNothingAndTheNodeIsStillSurveyed() {
    site.start().dialect.command(NODE, 1, NodeSettings.of(Knob.DATA_WINDOW, 7));

    site.dialect.cancel(NODE);
    site.time.advance(ofMinutes(5));

    assertThat(site.changes()).isEmpty();
    assertThat(site.words.get(NODE).version()).isZero();
  }

  @Test
  void aForgottenNodeIsSentNothingMore() {
    site.start().dialect.command(NODE, 1, NodeSettings.of(Knob.DATA_WINDOW, 7));

    site.dialect.forget(NODE);
    site.time.advance(ofMinutes(5));

    assertThat(site.changes()).isEmpty();
  }

  /** Commands the node, repeating as a rollout does until it has answered. */
  private void tune(Map<String, ?> settings) {
    site.start().time.advance(ofSeconds(30));
    for (int i = 0; i < 10; i++) {
      if (!site.words.containsKey(NODE) || site.words.get(NODE).version() != 1) {
        site.dialect.command(NODE, 1, NodeSettings.fromPlain(settings));
      }
      site.time.advance(ofSeconds(30));
    }
  }
}
