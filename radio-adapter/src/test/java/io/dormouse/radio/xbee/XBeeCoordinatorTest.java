package io.dormouse.radio.xbee;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.radio.ByteLink;
import io.dormouse.radio.Coordinator.Delivery;
import io.dormouse.radio.RadioStatus;
import io.dormouse.radio.contract.Heard;
import io.dormouse.radio.time.VirtualScheduler;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class XBeeCoordinatorTest {
  private static final NodeId NODE = NodeId.parse("0013a200417e7d11");
  private static final byte[] AWKWARD = {0x7E, 0x7D, 0x11, 0x13};
  private static final XBeeFrame SAMPLE =
      XBeeFrame.of(FrameType.SAMPLES_64, HexFormat.of().parseHex("010200017e")).withNode(NODE);

  private final VirtualScheduler time = new VirtualScheduler();
  private final StillAir air = new StillAir();
  private final ScriptedLine line = new ScriptedLine();
  private final Heard heard = new Heard();
  private final List<Delivery> outcomes = new ArrayList<>();
  private final List<XBeeFrame> samples = new ArrayList<>();
  private XBeeCoordinator coordinator;

  @ParameterizedTest
  @CsvSource({
    "S1, PLAIN, 'XBee S1, firmware 10ef, API mode 1, channel 12, PAN 3332'",
    "S2C, ESCAPED, 'XBee S2C, firmware 2003, API mode 2, channel 12, PAN 3332'",
    "XBEE3, ESCAPED, 'XBee3, firmware 200d, API mode 2, channel 12, PAN 3332'"
  })
  void identifiesTheModule(Generation generation, ApiMode mode, String description) {
    start(new VirtualXBee(time, air, generation, mode));

    assertThat(heard.statuses).containsExactly(new RadioStatus.Up(NodeId.COORDINATOR, description));
  }

  @ParameterizedTest
  @EnumSource
  void speaksTheModulesApiModeSoThatSpecialBytesPassBothWays(ApiMode mode) {
    start(new VirtualXBee(time, air, Generation.S1, mode));

    coordinator.send(NODE, AWKWARD, outcomes::add);
    air.receiver.receive(NODE, -0x13, AWKWARD);
    time.advance(ofSeconds(1));

    assertThat(air.sent).containsExactly(NODE + " 7e7d1113");
    assertThat(outcomes).containsExactly(Delivery.ACKNOWLEDGED);
    assertThat(heard.frames).containsExactly(NODE + ":7e7d1113@-19");
  }

  @Test
  void frameIdsWrapAround() {
    start(new VirtualXBee(time, air));

    IntStream.range(0, 1000).forEach(i -> coordinator.send(NODE, AWKWARD, outcomes::add));
    time.advance(ofSeconds(1));

    assertThat(outcomes).hasSize(1000).containsOnly(Delivery.ACKNOWLEDGED);
  }

  @Test
  void unansweredRequestsGiveBackTheirFrameIds() {
    start(new VirtualXBee(time, air));
    air.outcome = null;
    IntStream.range(0, 600).forEach(i -> coordinator.send(NODE, AWKWARD, outcomes::add));
    time.advance(Duration.ofHours(1));
    assertThat(outcomes).hasSize(600).containsOnly(Delivery.TIMED_OUT);

    air.outcome = Delivery.NO_ACK;
    coordinator.send(NODE, AWKWARD, outcomes::add);
    time.advance(ofSeconds(1));

    assertThat(outcomes).hasSize(601).endsWith(Delivery.NO_ACK);
  }

  @ParameterizedTest
  @EnumSource
  void takesFramesFromAModuleThatNeverAnswers(ApiMode mode) {
    start(line);

    for (int i = 0; i < 1000; i++) {
      line.feed(mode.encode(SAMPLE));
      time.advance(ofMillis(100));
    }

    assertThat(samples).hasSize(1000).containsOnly(SAMPLE);
    assertThat(heard.statuses)
        .containsExactly(
            new RadioStatus.Up(
                NodeId.COORDINATOR, "XBee of unknown model, API mode " + mode.number()));
    time.advance(Duration.ofMinutes(5));
    assertThat(line.reopenings).isZero();
  }

  @Test
  void comesUpWhenOnlyTheApiModeIsAnswered() {
    start(line);

    line.feed(HexFormat.of().parseHex("7e0006880141500002e3"));
    time.advance(ofSeconds(3));

    assertThat(heard.statuses)
        .containsExactly(
            new RadioStatus.Up(NodeId.COORDINATOR, "XBee of unknown model, API mode 2"));
  }

  @Test
  void aFalseHeaderOnALineThatGoesQuietHoldsNothingUp() {
    start(line);

    line.feed(new byte[] {0x7E, 0x00, 0x70});
    line.feed(ApiMode.PLAIN.encode(SAMPLE));
    time.advance(ofMillis(100));

    assertThat(samples).containsExactly(SAMPLE);
    assertThat(heard.damage).containsExactly("a frame is cut short");
  }

  @Test
  void diagnosesTransparentModeAndLeavesCommandMode() {
    line.farEnd =
        bytes -> {
          if (new String(bytes, US_ASCII).equals("+++")) {
            time.schedule(ofSeconds(1), () -> line.feed("OK\r".getBytes(US_ASCII)));
          }
        };
    start(line);

    time.advance(ofSeconds(4));

    assertThat(heard.latest().toString()).contains("/dev/ttyUSB0", "transparent mode", "AP=2");
    assertThat(line.written).last().isEqualTo("ATCN\r".getBytes(US_ASCII));
  }

  @Test
  void diagnosesAWrongBaudRateOrASharedPortOnce() {
    start(line);

    time.every(ofMillis(300), () -> line.feed(new byte[] {(byte) 0xF8, 0, (byte) 0x80}));
    time.advance(ofSeconds(60));

    assertThat(heard.statuses).singleElement().asString().contains("baud rate is", "login console");
  }

  @Test
  void saysWhatToCheckWhenNothingAnswers() {
    start(line);

    time.advance(ofSeconds(4));

    assertThat(heard.latest().toString()).contains("no answer", "baud", "API mode");
  }

  @Test
  void aResetEndsOpenRequestsAndTheModuleIsIdentifiedAgain() {
    VirtualXBee module = start(new VirtualXBee(time, air));
    air.outcome = null;
    coordinator.send(NODE, AWKWARD, outcomes::add);

    module.reset();
    time.advance(ofMillis(1));

    assertThat(outcomes).containsExactly(Delivery.TIMED_OUT);
    assertThat(heard.statuses).hasSize(3).last().isInstanceOf(RadioStatus.Up.class);
  }

  @Test
  void aHungModuleIsReportedAndItsPortReopened() {
    start(new VirtualXBee(time, air)).hang();

    time.advance(ofSeconds(15));

    assertThat(heard.statuses).hasSize(3).last().isInstanceOf(RadioStatus.Up.class);
    assertThat(heard.statuses.get(1).toString()).contains("stopped answering");
  }

  @Test
  void aModuleThatComesBackWithASampleIsIdentifiedBeforeItIsUsed() {
    line.farEnd = this::answer;
    start(line);
    time.advance(ofSeconds(1));
    line.farEnd = bytes -> {};
    while (heard.latest() instanceof RadioStatus.Up) {
      time.advance(ofMillis(100));
    }

    line.farEnd = this::answer;
    line.feed(ApiMode.PLAIN.encode(SAMPLE));
    time.advance(ofSeconds(3));

    assertThat(heard.statuses).hasSize(3);
    assertThat(heard.latest()).isEqualTo(heard.statuses.get(0));
  }

  @Test
  void aQuestionWhoseAnswerWasLostIsAskedAgain() {
    Set<String> toLose = new HashSet<>(Set.of("CE"));
    line.farEnd =
        request -> {
          if (!toLose.remove(new String(request, 5, 2, US_ASCII))) {
            answer(request);
          }
        };
    start(line);

    time.advance(ofSeconds(3));

    assertThat(coordinator.identity().parameter("CE")).contains(1L);
  }

  @Test
  void aQuietFieldIsNoHang() {
    start(new VirtualXBee(time, air));

    time.advance(Duration.ofHours(1));

    assertThat(heard.statuses).hasSize(1);
  }

  @ParameterizedTest
  @CsvSource({"0000", "ffff", "fffe", "000000000000ffff", "0000000000000000"})
  void neverSendsACommandThatCouldReachManyNodes(String address) {
    start(new VirtualXBee(time, air));

    assertThatIllegalArgumentException()
        .isThrownBy(() -> coordinator.remote(NodeId.parse(address), AtCommand.of("AC"), r -> {}));
  }

  /** Says that the parameter asked for is 1. */
  private void answer(byte[] request) {
    XBeeFrame reply =
        XBeeFrame.of(FrameType.AT_REPLY, new byte[] {1})
            .with(FrameField.FRAME_ID, request[4])
            .with(FrameField.COMMAND, request[5] << 8 | request[6]);
    time.execute(() -> line.feed(ApiMode.PLAIN.encode(reply)));
  }

  private <L extends ByteLink> L start(L link) {
    coordinator = new XBeeCoordinator(link, time);
    coordinator.onSamples(samples::add);
    coordinator.start(heard);
    time.advance(Duration.ZERO);
    return link;
  }
}
