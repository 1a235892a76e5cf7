package io.dormouse.radio.stock;

import static java.time.Duration.ofHours;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import io.dormouse.analytics.model.Activity;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.model.Reading;
import io.dormouse.analytics.model.Reading.Value;
import io.dormouse.radio.xbee.FrameField;
import io.dormouse.radio.xbee.FrameType;
import io.dormouse.radio.xbee.Generation;
import io.dormouse.radio.xbee.VirtualStockNode;
import io.dormouse.radio.xbee.XBeeFrame;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HearingTest {
  private static final NodeId NODE = NodeId.ofShort(0x2A);

  private Site site = new Site(Generation.XBEE3, "{}", 1).start();

  @Test
  void everySetBecomesAReadingAndTheFrameAReport() {
    site =
        new Site(
                Generation.S1,
                "{battery: {input: adc0, volts-per-count: 0.004}, scale: {adc1: {per-count: 0.1, offset: -50}}}",
                1)
            .start();

    hear(NODE, "02" + "0604" + "0004025902d0" + "0000025802d5");

    assertThat(site.readings)
        .extracting(Reading::values, Reading::age)
        .containsExactly(
            tuple(
                List.of(new Value("dio2", 1), new Value("adc0", 601), new Value("adc1", 22)),
                ofMillis(1)),
            tuple(
                List.of(new Value("dio2", 0), new Value("adc0", 600), new Value("adc1", 22.5)),
                ofMillis(0)));
    assertThat(site.reports.get(NODE).rssiDbm()).isEqualTo(-70);
    assertThat(site.reports.get(NODE).battery().volts()).isEqualTo(2.4);
  }

  @Test
  void setsAreSpacedByTheSampleIntervalOnceItIsKnown() {
    site.sleeper(NODE, Generation.S1).commission("IT", 3).commission("IR", 250);

    site.time.advance(ofMinutes(1));

    assertThat(site.readings)
        .extracting(Reading::age)
        .endsWith(ofMillis(500), ofMillis(250), ofMillis(0));
  }

  @Test
  void aFrameWithAValidChecksumAndExtraBytesIsRejected() {
    hear(NODE, "ff04b547" + "01020001cc");

    assertThat(site.rejections).singleElement().asString().startsWith("MALFORMED 002a");
    assertThat(site.capabilities).isEmpty();
  }

  @Test
  void aNodeThatIsNotAdmittedIsNeitherRecordedNorAsked() {
    site.admitting = false;

    hear(NODE, "01020001cc");
    site.time.advance(ofMinutes(1));

    assertThat(site.rejections).containsExactly("NOT_ADMITTED 002a");
    assertThat(site.readings).isEmpty();
    assertThat(site.remoteCommands()).isZero();
  }

  @ParameterizedTest
  @CsvSource({"S1, 40.2414, 5970, 7, 0,", "S2C, 1, 5000, 7, 5,", "XBEE3, 1, 5000, 31, 8, 3.3"})
  void discoversEachGenerationAndChangesNothing(
      Generation generation,
      double duty,
      int silenceMillis,
      int widestWindow,
      int dbm,
      Double volts) {
    site.sleeper(NODE, generation).commission("SP", 297).commission("RN", 2);

    site.time.advance(ofHours(3));

    assertThat(site.words.get(NODE).inForce().toPlain())
        .isEqualTo(Map.of("duty_percent", duty, "contention_window", 3, "tx_power_dbm", dbm));
    assertThat(site.capabilities.get(NODE).contentionWindow().max()).isEqualTo(widestWindow);
    assertThat(site.reports.get(NODE).battery().volts()).isEqualTo(volts);
    assertThat(site.reports.get(NODE).nextWithin()).isEqualTo(ofMillis(silenceMillis));
    assertThat(site.changes()).isEmpty();
  }

  @Test
  void reportsTheNodesFailureCounter() {
    VirtualStockNode node = site.sleeper(NODE, Generation.S2C).link(60, 0.5);

    site.time.advance(ofMinutes(90));

    Activity hour = site.activities.get(0);
    assertThat(hour.retries()).isBetween(100, (int) node.parameter("EA"));
    assertThat(hour.meanInterArrival()).isBetween(ofMillis(2030), ofMillis(2400));
  }

  @Test
  void aLargeFleetThatNeverAnswersIsHardlyAsked() {
    for (int minute = 0; minute < 10; minute++) {
      IntStream.rangeClosed(1, 10_000).forEach(node -> hear(NodeId.ofShort(node), "01020001cc"));
      site.time.advance(ofMinutes(1));
    }

    assertThat(site.readings).hasSize(100_000);
    assertThat(site.remoteCommands()).isBetween(2L, 30L);
  }

  @Test
  void aNodeAtTheFactoryAddressIsHeardButNeverAddressed() {
    NodeId factory = NodeId.ofShort(0);
    site.sleeper(factory, Generation.S1);
    site.time.advance(ofMinutes(1));

    site.dialect.command(factory, 1, NodeSettings.of(Knob.DATA_WINDOW, 7));
    site.time.advance(ofMinutes(1));

    assertThat(site.readings).isNotEmpty();
    assertThat(site.capabilities.get(factory).knobs()).isEmpty();
    assertThat(site.words.get(factory).refused()).containsExactly(Knob.DATA_WINDOW);
    assertThat(site.remoteCommands()).isZero();
  }

  private void hear(NodeId node, String hex) {
    site.module.emit(
        XBeeFrame.of(FrameType.SAMPLES_16, HexFormat.of().parseHex(hex))
            .withNode(node)
            .with(FrameField.RSSI, 70));
    site.time.advance(Duration.ZERO);
  }
}
