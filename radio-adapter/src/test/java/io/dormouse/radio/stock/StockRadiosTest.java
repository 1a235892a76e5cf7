package io.dormouse.radio.stock;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.Report;
import io.dormouse.radio.time.VirtualScheduler;
import io.dormouse.radio.xbee.FrameType;
import io.dormouse.radio.xbee.Generation;
import io.dormouse.radio.xbee.XBeeFrame;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Two radios within range of the same stock nodes. */
class StockRadiosTest {
  private static final NodeId NODE = NodeId.parse("002a");
  private static final long MEMORY_BYTES = 20_000;

  private final VirtualScheduler time = new VirtualScheduler();
  private final StockRadios radios = new StockRadios(new PayloadMemory(MEMORY_BYTES));
  private final Site first = new Site(Generation.S1, "{}", 1, time, radios).start();
  private final Site second = new Site(Generation.S1, "{}", 2, time, radios).start();

  @Test
  void samplesThatBothHearAreReadOnce() {
    XBeeFrame frame = XBeeFrame.of(FrameType.SAMPLES_16, new byte[] {1, 2, 0, 1, 7}).withNode(NODE);
    first.module.emit(frame);
    second.module.emit(frame);
    time.advance(ofSeconds(1));

    assertThat(first.readings).hasSize(1);
    assertThat(second.readings).isEmpty();
  }

  @Test
  void aNodeThatSaysTheSameTwiceIsReadTwice() {
    hear("t=1\n", first, first, second, second);
    hear("t=1\n", second, first);
    time.advance(ofSeconds(10));

    assertThat(values(first)).containsExactly(1.0, 1.0, 1.0);
    assertThat(values(second)).isEmpty();
  }

  @Test
  void aLineIsWholeWhicheverRadioHeardEachPartFirstOrAlone() {
    hear("temp=20.5\n", first, second);
    hear("temp=2", second, first);
    hear("1.", first, second);
    hear("5\n", second);
    time.advance(ofSeconds(10));

    assertThat(values(first)).containsExactly(20.5, 21.5);
    assertThat(values(second)).isEmpty();
  }

  @Test
  void aNodeStaysWithItsRadioThoughTheOtherIsQuicker() {
    hear("t=0\n", first, second);
    for (int i = 1; i < 5; i++) {
      time.advance(ofMinutes(1));
      hear("t=" + i + "\n", i % 2 == 0 ? first : second, i % 2 == 0 ? second : first);
    }

    assertThat(values(first)).containsExactly(0.0, 1.0, 2.0, 3.0, 4.0);
    assertThat(first.reports.get(NODE)).extracting(Report::rssiDbm).isEqualTo(-50);
  }

  @Test
  void aNodeThatOnlyTheOtherRadioHearsMovesThereAndLosesNothing() {
    hear("t=0\n", first);
    for (int i = 1; i < 4; i++) {
      time.advance(ofMinutes(1));
      hear("t=" + i + "\n", second);
    }

    assertThat(values(first)).containsExactly(0.0, 1.0);
    assertThat(values(second)).containsExactly(2.0, 3.0);
  }

  @Test
  void theNodesOfAClosedRadioMoveAtOnce() {
    hear("t=0\n", first, second);
    first.dialect.close();
    hear("t=1\n", second);
    time.advance(ofSeconds(10));

    assertThat(values(first)).containsExactly(0.0);
    assertThat(values(second)).containsExactly(1.0);
  }

  @Test
  void whenPayloadsFillTheirMemoryQuietNodesStartOverAndNoReadingIsLost() {
    for (int node = 1; node <= 1000; node++) {
      Site radio = node % 2 == 0 ? first : second;
      radio.dialect.receive(NodeId.ofShort(node), -50, ("t=" + node + "\n").getBytes(UTF_8));
    }
    time.advance(ofSeconds(10));

    assertThat(first.readings).hasSize(500);
    assertThat(second.readings).hasSize(500);
    assertThat(first.dialect.describe(NodeId.ofShort(2))).containsEntry("readings", Map.of());
    assertThat(first.dialect.describe(NodeId.ofShort(1000)))
        .containsEntry("readings", Map.of("t", Map.of("value", 1000.0)));
  }

  private void hear(String text, Site... inTurn) {
    for (Site radio : inTurn) {
      radio.dialect.receive(NODE, radio.equals(first) ? -50 : -80, text.getBytes(UTF_8));
      time.advance(ofMillis(5));
    }
  }

  private static List<Double> values(Site radio) {
    return radio.readings.stream().map(reading -> reading.values().get(0).value()).toList();
  }
}
