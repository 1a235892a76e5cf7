package io.dormouse.radio.capture;

import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.config.schema.Schema;
import io.dormouse.config.settings.RadioSettings;
import io.dormouse.radio.ByteLink;
import io.dormouse.radio.Coordinator;
import io.dormouse.radio.contract.FaultyCable;
import io.dormouse.radio.contract.Heard;
import io.dormouse.radio.contract.ScriptedAir;
import io.dormouse.radio.spinel.RcpNetwork;
import io.dormouse.radio.spinel.SpinelCoordinator;
import io.dormouse.radio.spinel.VirtualRcp;
import io.dormouse.radio.time.VirtualScheduler;
import io.dormouse.radio.xbee.AtCommand;
import io.dormouse.radio.xbee.FrameField;
import io.dormouse.radio.xbee.FrameType;
import io.dormouse.radio.xbee.VirtualXBee;
import io.dormouse.radio.xbee.XBeeCoordinator;
import io.dormouse.radio.xbee.XBeeFrame;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.Iterator;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Captures a radio's traffic, has Wireshark read it, and plays it back. */
class CaptureTest {
  private static final HexFormat HEX = HexFormat.of();
  private static final NodeId NEAR = NodeId.parse("002a");
  private static final NodeId FAR = NodeId.parse("0013a20040a1b2c3");
  private static final byte[] SAMPLES = HEX.parseHex("01020001cc");

  private final VirtualScheduler time = new VirtualScheduler();
  private final ScriptedAir air = new ScriptedAir(time);
  private final VirtualXBee xbee = new VirtualXBee(time, air);
  private final Heard heard = new Heard();
  private @TempDir Path folder;
  private Coordinator coordinator;

  private Path file() {
    return folder.resolve("site.pcap");
  }

  private void start(String type, Path file) {
    RadioSettings radio =
        Schema.of(RadioSettings.class)
            .parse("{type: %s, port: ttyTEST, capture: '%s'}".formatted(type, file));
    if (type.equals("xbee")) {
      coordinator = new XBeeCoordinator(CapturingLink.around(xbee, radio, time), time);
    } else {
      FaultyCable cable = new FaultyCable(time);
      new VirtualRcp(cable.radioEnd(), air);
      ByteLink link = CapturingLink.around(cable.hostEnd(), radio, time);
      coordinator = new SpinelCoordinator(link, time, RcpNetwork.of(radio));
    }
    coordinator.start(heard);
    pause();
  }

  private void pause() {
    time.advance(Duration.ofMillis(1500));
  }

  private void converse() {
    air.nodeSends(NEAR, -61, HEX.parseHex("317e7d"));
    pause();
    coordinator.send(NEAR, HEX.parseHex("3202"), outcome -> {});
    pause();
    air.nodeSends(FAR, -88, HEX.parseHex("3303"));
    pause();
  }

  private List<String> tshark(String... arguments) throws IOException, InterruptedException {
    List<String> command = new ArrayList<>(List.of("tshark", "-n", "-r", file().toString()));
    command.addAll(List.of(arguments));
    Process tshark =
        new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.DISCARD).start();
    List<String> lines = tshark.inputReader().lines().toList();
    assertThat(tshark.waitFor()).isZero();
    return lines;
  }

  @ParameterizedTest
  @ValueSource(strings = {"xbee", "spinel"})
  void wiresharkShowsBothDirectionsWithAddressesAndSignal(String type) throws Exception {
    start(type, file());
    converse();
    coordinator.close();

    String fields =
        "-T fields -E separator=, -e wpan.src16 -e wpan.src64 -e wpan.dst16 -e wpan.dst_pan"
            + " -e wpan-tap.rss -e wpan-tap.ch_num -e data.data -e _ws.expert";
    assertThat(tshark(fields.split(" ")))
        .containsExactly(
            "0x002a,,0x0000,0x3332,-61,12,317e7d,",
            "0x0000,,0x002a,0x3332,,12,3202,",
            ",00:13:a2:00:40:a1:b2:c3,0x0000,0x3332,-88,12,3303,");
  }

  @Test
  void noDissectorClaimsSamplesRemoteCommandsOrFieldProtocolFrames() throws Exception {
    Random random = new Random(6);
    start("xbee", file());
    for (int i = 0; i < 500; i++) {
      NodeId node = i % 2 == 0 ? NEAR : FAR;
      byte[] payload = new byte[random.nextInt(2, Coordinator.MAX_PAYLOAD_BYTES + 1)];
      random.nextBytes(payload);
      xbee.emit(XBeeFrame.of(FrameType.SAMPLES, payload.clone()).withNode(node));
      payload[0] = (byte) (0x30 + i % 16);
      air.nodeSends(node, -60, payload);
      pause();
    }
    air.nodeSends(NEAR, -60, new byte[0]);
    ((XBeeCoordinator) coordinator).remote(FAR, AtCommand.of("SP"), reply -> {});
    pause();
    coordinator.close();

    assertThat(tshark("-T", "fields", "-e", "frame.protocols", "-e", "_ws.expert"))
        .hasSize(1002)
        .allMatch(line -> line.matches("wpan-tap(:data)?\t"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"xbee", "spinel"})
  void aReplayGivesWhatWasHeardAtTheTimeItWasHeard(String type) {
    start(type, file());
    air.nodeSends(NEAR, -60, new byte[0]);
    pause();
    converse();
    coordinator.close();

    Replay replay = new Replay(List.of(file()));
    Heard again = new Heard();
    new XBeeCoordinator(replay.link(), replay.scheduler()).start(again);

    assertThat(replay.play()).isEqualTo(new Replay.Summary(4, 3, List.of()));
    assertThat(again.frames).hasSize(3).isEqualTo(heard.frames);
  }

  @Test
  void aReplayGivesSamplesTheirOwnTimesThoughTheClockStepped() {
    start("xbee", file());
    List<String> expected = new ArrayList<>();
    List<XBeeFrame> frames =
        List.of(
            XBeeFrame.of(FrameType.SAMPLES_16, SAMPLES)
                .withNode(NodeId.COORDINATOR)
                .with(FrameField.RSSI, 40),
            XBeeFrame.of(FrameType.SAMPLES_64, SAMPLES).withNode(FAR).with(FrameField.RSSI, 77),
            XBeeFrame.of(FrameType.SAMPLES, HEX.parseHex("0100000101cc")).withNode(FAR));
    Iterator<Duration> steps =
        List.of(Duration.ZERO, Duration.ofDays(20_000), Duration.ofHours(-1)).iterator();
    for (XBeeFrame frame : frames) {
      time.stepWallClock(steps.next());
      expected.add(time.now() + " " + frame);
      xbee.emit(frame);
      pause();
    }
    coordinator.close();

    Replay replay = new Replay(List.of(file()));
    List<String> played = new ArrayList<>();
    XBeeCoordinator gateway = new XBeeCoordinator(replay.link(), replay.scheduler());
    gateway.onSamples(frame -> played.add(replay.scheduler().now() + " " + frame));
    gateway.start(new Heard());
    replay.play();

    assertThat(played).isEqualTo(expected);
  }

  @Test
  @SuppressWarnings("NullAway") // The frame without a time stands for any fault in the writer.
  void theWriterOutlivesAFailureThatIsNotTheDisks() throws IOException {
    try (CaptureWriter writer = new CaptureWriter(file(), 1 << 20, Duration.ZERO)) {
      writer.start();
      writer.offer(new CapturedFrame(null, SAMPLES, null, null));
      writer.offer(new CapturedFrame(time.now(), SAMPLES, null, null));
    }

    try (PcapReader reader = PcapReader.open(file())) {
      assertThat(reader.next()).extracting(CapturedFrame::frame).isEqualTo(SAMPLES);
    }
  }

  @Test
  void aCaptureThatCannotBeWrittenCostsNoFrameAndHarmsNoFile() throws IOException {
    Path journal = Files.writeString(folder.resolve("journal.db"), "precious");
    start("spinel", journal);
    converse();
    coordinator.close();

    assertThat(heard.frames).hasSize(2);
    assertThat(journal).hasContent("precious");
    assertThat(Thread.getAllStackTraces().keySet())
        .noneMatch(thread -> thread.getName().startsWith("dormouse-capture"));
  }
}
