package io.dormouse.gateway.radios;

import static java.time.Duration.ofDays;
import static java.time.Duration.ofHours;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.analytics.alert.Alert;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.gateway.journal.Entry;
import io.dormouse.radio.xbee.FrameType;
import io.dormouse.radio.xbee.Generation;
import io.dormouse.radio.xbee.VirtualStockNode;
import io.dormouse.radio.xbee.XBeeFrame;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** When a stock node that says nothing is taken for dead. */
class QuietNodesTest {
  private static final NodeId DOOR = NodeId.ofShort(6);
  private static final String SLOWLY = "control: {interval: 1min}\n";

  private final XBeeSite site = new XBeeSite();

  @Test
  void aContactThatCannotBeAskedIsLeftInPeace() {
    site.start(SLOWLY);
    openAndShut();
    site.time.advance(ofDays(3));
    site.start(SLOWLY);
    site.time.advance(ofDays(3));

    assertThat(site.alerts()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"door=1,bat=3.01\\n", "count=17\\n"})
  void soIsASketchThatPrintsOnEvents(String line) {
    site.start(SLOWLY);
    List.of(5, 40, 600, 13, 2000, 90).forEach(pause -> site.hear(DOOR, line, ofSeconds(pause)));
    site.time.advance(ofDays(3));

    assertThat(site.alerts()).isEmpty();
  }

  @Test
  void aSketchThatPrintsByATimerIsMissedUnlessTheSettingsSayOtherwise() {
    site.start(SLOWLY + "nodes: {'0007': {speaks: on-events}}");
    for (int i = 0; i < 6; i++) {
      site.hear(NodeId.ofShort(7), "T=21.5\\n", Duration.ZERO);
      site.hear(DOOR, "door=1,T=21.5\\n", ofMinutes(1));
    }
    site.time.advance(ofMinutes(10));

    assertThat(site.recorded(Entry.Kind.ALERT)).extracting(Entry::node).containsExactly(DOOR);
  }

  @ParameterizedTest
  @ValueSource(strings = {"door=0,vbat=3.1\\n | door=1,vbat=3.1\\n", "OPEN\\n | CLOSED\\n"})
  void anInstallersEvenTestOfAContactMakesItNoTimer(String openAndShut) {
    site.start(SLOWLY);
    for (int i = 0; i < 5; i++) {
      site.hear(DOOR, openAndShut, ofSeconds(3));
    }
    site.time.advance(ofDays(3));

    assertThat(site.alerts()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"t=21.5\\n", "hex 0102", "beat=0\\n | beat=1\\n"})
  void aTimerWithJitterIsMissedWhateverItSends(String payloads) {
    site.start(SLOWLY);
    for (int i = 0; i < 30; i++) {
      site.hear(DOOR, payloads, ofMillis(20_000 + site.random.nextInt(40_000)));
    }
    site.time.advance(ofMinutes(10));

    assertThat(site.alerts()).containsExactly("node-silent firing");
  }

  @Test
  void theLongestSilenceHoldsForAContactToo() {
    site.start(SLOWLY + "alerts: {longest-silence: 2d}");
    openAndShut();
    site.time.advance(ofHours(47));
    assertThat(site.alerts()).isEmpty();

    site.time.advance(ofHours(2));
    openAndShut();
    assertThat(site.alerts()).containsExactly("node-silent firing", "node-silent resolved");
  }

  @ParameterizedTest
  @CsvSource({"0, false", "0, true", "4, false"})
  void aContactThatAnswersIsDeadOnceItStops(int sleepMode, boolean restart) {
    site.module.commission("SP", sleepMode == 0 ? 0 : 200);
    VirtualStockNode node = site.module.addNode(DOOR, Generation.S1, site.random);
    node.commission("SM", sleepMode).commission("SP", 200).link(60, 0.3).powerUp();
    site.start(SLOWLY);
    openAndShut();
    site.time.advance(ofDays(2));
    assertThat(site.alerts()).isEmpty();

    node.link(200, 1);
    if (restart) {
      site.start(SLOWLY);
    }
    site.time.advance(ofMinutes(80));
    assertThat(site.loop.parts().alerts().active())
        .singleElement()
        .extracting(Alert::message)
        .asString()
        .contains("no longer answers");

    node.link(60, 0);
    site.time.advance(ofHours(2));
    assertThat(site.alerts()).containsExactly("node-silent firing", "node-silent resolved");
  }

  @Test
  void aSketchThatSwitchesItsModuleOffIsNotDeadForThat() {
    VirtualStockNode node = site.module.addNode(DOOR, Generation.S1, site.random);
    node.powerUp();
    site.start(SLOWLY);
    site.time.advance(ofSeconds(2));
    site.hear(DOOR, "door=1\\n", ofSeconds(10));
    assertThat(site.view(DOOR).at("/module/model").asText()).isEqualTo("XBee S1");

    node.link(200, 1);
    site.time.advance(ofDays(3));
    assertThat(site.alerts()).isEmpty();
  }

  @Test
  void nobodyIsBlamedForQuestionsThatTheRadioCouldNotSend() {
    site.module.addNode(DOOR, Generation.S1, site.random).powerUp();
    site.start(SLOWLY);
    openAndShut();
    site.module.unplug();
    site.time.advance(ofDays(1));
    site.module.plugIn();
    site.time.advance(ofHours(1));

    assertThat(site.alerts()).containsExactly("radio-down firing", "radio-down resolved");
  }

  /** Change detection, at an even pace that a timer could have. */
  private void openAndShut() {
    for (int i = 0; i < 12; i++) {
      site.hear(
          XBeeFrame.of(FrameType.SAMPLES_16, new byte[] {1, 8, 1, 0, (byte) (i % 2)})
              .withNode(DOOR));
      site.time.advance(ofSeconds(10));
    }
  }
}
