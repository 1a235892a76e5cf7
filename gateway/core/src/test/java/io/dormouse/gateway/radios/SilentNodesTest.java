package io.dormouse.gateway.radios;

import static java.time.Duration.ofDays;
import static java.time.Duration.ofHours;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.radio.xbee.FrameType;
import io.dormouse.radio.xbee.Generation;
import io.dormouse.radio.xbee.VirtualStockNode;
import io.dormouse.radio.xbee.XBeeFrame;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each stock node is judged by its own rhythm, whatever becomes of the gateway. */
class SilentNodesTest {
  private static final NodeId NODE = NodeId.ofShort(6);
  private static final String SETTINGS =
      "control: {interval: 20s}\nstock-nodes: {speaks: regularly}\n";
  private static final String FIRING = "node-silent firing";
  private static final String RESOLVED = "node-silent resolved";

  private final XBeeSite site = new XBeeSite();

  @Test
  void fastAndSlowNodesShareASiteFromTheStartAndJoinLater() {
    site.start("");
    for (int second = 0; second < 5400; second += 2) {
      for (int node = 1; node <= (second < 1800 ? 20 : 40); node++) {
        if (node % 10 == 0 || second % 600 == 2 * node) {
          site.hear(NodeId.ofShort(node), "T=21.5\\n", Duration.ZERO);
        }
      }
      site.time.advance(ofSeconds(2));
    }

    assertThat(site.alerts()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(ints = {5, 1000})
  void aFewQuickFramesAtTheStartAreNoRhythm(int apartMillis) {
    site.start(SETTINGS);
    send(5, ofMillis(apartMillis));
    send(10, ofMinutes(10));

    assertThat(site.alerts()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"T=21.5\\n", "hex 0102"})
  void onlyTheFirstPauseBetweenLongBurstsLooksLikeDeath(String payload) {
    site.start(SETTINGS);
    for (int burst = 0; burst < 10; burst++) {
      for (int i = 0; i < (burst == 0 ? 40 : 100); i++) {
        site.hear(NODE, payload, ofSeconds(1));
      }
      site.time.advance(ofMinutes(10));
    }
    assertThat(site.alerts()).containsExactly(FIRING, RESOLVED);

    site.time.advance(ofMinutes(32));
    assertThat(site.alerts()).containsExactly(FIRING, RESOLVED, FIRING);
  }

  @Test
  void theSlowNightsOfAWholeFieldAreRememberedThroughItsFastDays() {
    site.start(SETTINGS);
    for (int day = 0; day < 3; day++) {
      for (int minute = 0; minute < 1440; minute += minute < 720 ? 1 : 30) {
        for (int node = 1; node <= 6; node++) {
          site.hear(NodeId.ofShort(node), "T=21.5\\n", Duration.ZERO);
        }
        site.time.advance(ofMinutes(minute < 720 ? 1 : 30));
      }
    }

    assertThat(site.alerts()).containsExactly("field-silent firing", "field-silent resolved");
  }

  @Test
  void aRateThatItsOwnerHasGivenUpIsForgotten() {
    site.start(SETTINGS);
    send(10, ofHours(1));
    send(50 * 60, ofMinutes(1));

    assertAlertAfterMinutes(5);
  }

  @Test
  void aModuleThatItsOwnerSlowsDownIsNotHeldToItsOldSettings() {
    VirtualStockNode node = site.module.addNode(NODE, Generation.S1, site.random);
    node.commission("IR", 2000).powerUp();
    site.start(SETTINGS);
    site.time.advance(ofMinutes(10));
    node.link(200, 1);
    for (int i = 0; i < 6; i++) {
      site.time.advance(ofMinutes(5));
      site.hear(XBeeFrame.of(FrameType.SAMPLES_16, new byte[] {1, 2, 0, 1, 0}).withNode(NODE));
    }

    assertThat(site.alerts()).containsExactly(FIRING, RESOLVED);
  }

  @Test
  void aSleepThatTheGatewayLengthensIsExpected() {
    site.module.commission("SP", 100);
    VirtualStockNode node = site.module.addNode(NODE, Generation.XBEE3, site.random);
    node.commission("SM", 4).commission("SP", 100).commission("IR", 60_000).powerUp();
    site.start("control: {policy: auto, mode: apply}\ntargets: {latency-p95: 10min}");
    site.time.advance(ofHours(2));

    assertThat(node.parameter("SP")).isGreaterThan(1000);
    assertThat(site.alerts()).isEmpty();
  }

  @Test
  void aNodesOwnOutagesAreNoRhythm() {
    site.start(SETTINGS);
    for (int hours : new int[] {3, 5}) {
      send(600, ofMinutes(1));
      site.time.advance(ofHours(hours));
    }
    send(5, ofMinutes(1));
    site.entries.clear();

    assertAlertAfterMinutes(5);
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 20})
  void norIsTheTimeBetweenATrialOnTheDeskAndTheInstallation(int readingsOnTheDesk) {
    site.start(SETTINGS);
    send(readingsOnTheDesk, ofSeconds(10));
    site.time.advance(ofDays(2));
    send(5, ofMinutes(1));
    site.entries.clear();

    assertAlertAfterMinutes(5);
  }

  @Test
  void norAreThoseOfTheRadioOrTheGateway() {
    site.start(SETTINGS);
    for (int i = 0; i < 3; i++) {
      send(5, ofMinutes(1));
      site.module.unplug();
      site.time.advance(ofHours(1));
      site.module.plugIn();
      site.time.advance(ofMinutes(1));
    }
    send(2, ofMinutes(1));
    site.crash(ofHours(1));
    site.start(SETTINGS);
    send(2, ofMinutes(1));
    site.entries.clear();

    assertAlertAfterMinutes(5);
  }

  @ParameterizedTest
  @ValueSource(strings = {"T=21.5\\n", "hex 0102"})
  void aNodeThatDiesWhileTheGatewayIsOffIsMissedAfterItsUsualIntervals(String payload) {
    site.start("");
    for (int i = 0; i < 6; i++) {
      site.hear(NODE, payload, ofMinutes(1));
    }
    site.crash(ofDays(2));
    site.start("");
    site.time.advance(ofMinutes(1));

    assertAlertAfterMinutes(5);
  }

  @Test
  void aPauseThatHasGrownIsStoredAndOneThatWaversIsNot() {
    site.start(SETTINGS);
    send(20, ofSeconds(10));
    send(4, ofMinutes(10));
    Map<String, String> stored = Map.copyOf(site.recorder.state("nodes").load());
    for (int i = 0; i < 20; i++) {
      send(1, ofSeconds(570 + 3 * i));
    }
    assertThat(site.recorder.state("nodes").load()).isEqualTo(stored);

    site.crash(Duration.ZERO);
    site.start(SETTINGS);
    site.entries.clear();
    site.time.advance(ofMinutes(1));
    assertAlertAfterMinutes(41);
  }

  @Test
  void autoLeavesADeadModuleAloneAndTunesItOnItsReturn() {
    VirtualStockNode node = site.module.addNode(NODE, Generation.S1, site.random);
    node.commission("IR", 5000).link(40, 0).powerUp();
    site.start("control: {policy: fixed, mode: apply}");
    site.time.advance(ofMinutes(10));
    node.link(200, 1);
    site.time.advance(ofMinutes(10));
    site.loop.switchPolicy("auto");
    site.time.advance(ofMinutes(10));
    assertThat(site.view(NODE).get("desired").has("tx_power_dbm")).isFalse();

    node.link(40, 0);
    site.time.advance(ofMinutes(10));
    assertThat(node.parameter("PL")).isZero();
  }

  private void send(int readings, Duration pause) {
    for (int i = 0; i < readings; i++) {
      site.hear(NODE, "T=21.5\\n", pause);
    }
  }

  /** The first minute of the silence has passed already. */
  private void assertAlertAfterMinutes(int minutes) {
    site.time.advance(ofMinutes(minutes - 1).minusSeconds(30));
    assertThat(site.alerts()).isEmpty();
    site.time.advance(ofSeconds(90));
    assertThat(site.alerts()).containsExactly(FIRING);
  }
}
