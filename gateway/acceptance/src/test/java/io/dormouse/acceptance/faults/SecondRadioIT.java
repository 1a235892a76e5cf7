package io.dormouse.acceptance.faults;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.acceptance.load.GatewayProcess;
import io.dormouse.acceptance.load.SerialField;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.radio.xbee.FrameType;
import io.dormouse.radio.xbee.XBeeFrame;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** One gateway with two radios on pseudo-terminals. Each case has nodes of its own. */
class SecondRadioIT {
  private static final int READINGS = 180;

  private static SerialField first;
  private static SerialField second;
  private static GatewayProcess gateway;
  private static int markers;

  @BeforeAll
  static void start(@TempDir Path folder) throws IOException {
    first = new SerialField(folder);
    second = new SerialField(Files.createDirectory(folder.resolve("second")));
    gateway = new GatewayProcess(folder, first.port(), "", "").awaitRadio();
    reload("115200}]", "115200}, {type: xbee, baud: 9600, port: '" + second.port() + "'}]");
  }

  @AfterAll
  static void stop() {
    gateway.close();
    first.close();
    second.close();
  }

  @Test
  void framesThatOneRadioHeardAreSpentAtTheOther() {
    List<byte[]> frames = record(1);

    assertThat(readingsFrom(second, 1, frames)).isZero();
  }

  @Test
  void theyStaySpentWhenTheNodeIsForgottenAndNoStockFrameSpeaksForIt() {
    List<byte[]> frames = new ArrayList<>(record(2));
    gateway.call("DELETE", "/api/nodes/0002", "");
    frames.add("temp=99\nhum=1\n".getBytes(US_ASCII));

    assertThat(readingsFrom(second, 2, frames)).isZero();
    assertThat(gateway.send("GET", "/api/nodes/0002", "").statusCode()).isEqualTo(404);
  }

  @Test
  void theyStaySpentAtBothRadiosWhenAReloadReplacesOne() throws IOException {
    List<byte[]> before = record(3);
    reload("baud: 9600", "baud: 19200");
    List<byte[]> after = record(3);

    assertThat(readingsFrom(second, 3, before)).isZero();
    assertThat(readingsFrom(second, 3, after)).isZero();
    assertThat(readingsFrom(first, 3, before)).isZero();
  }

  @Test
  void aStockFrameThatBothRadiosHearIsReadOnce() {
    long before = readings();
    XBeeFrame frame = samples(4, 7);

    first.emit(frame);
    second.emit(frame);

    assertThat(readingsSince(before, first, second)).isOne();
  }

  /** Has a node send readings to the first radio, and returns its frames. */
  private static List<byte[]> record(int address) {
    long before = readings();
    List<byte[]> frames = new ArrayList<>();
    first.run(
        () -> {
          for (int i = 0; i < READINGS; i++) {
            first.crowd().node(address).read(i, false);
            frames.add(first.crowd().node(address).lastFrame());
          }
        });
    assertThat(readingsSince(before, first)).isEqualTo(READINGS);
    return frames;
  }

  private static long readingsFrom(SerialField radio, int address, List<byte[]> payloads) {
    long before = readings();
    NodeId node = NodeId.ofShort(address);
    payloads.forEach(data -> radio.emit(XBeeFrame.of(FrameType.RECEIVE_16, data).withNode(node)));
    return readingsSince(before, radio);
  }

  /** A new node's frame follows on each line, and shows that all before it have been dealt with. */
  private static long readingsSince(long before, SerialField... radios) {
    for (SerialField radio : radios) {
      XBeeFrame marker = samples(0x1000 + ++markers, 0);
      radio.emit(marker);
      gateway.await(
          "/api/nodes",
          "",
          nodes -> nodes.findValuesAsText("id").contains(marker.node().toString()));
    }
    return readings() - before - radios.length;
  }

  private static XBeeFrame samples(int address, int value) {
    return XBeeFrame.of(FrameType.SAMPLES_16, new byte[] {1, 2, 0, 1, (byte) value})
        .withNode(NodeId.ofShort(address));
  }

  private static long readings() {
    return gateway.get("/api/status").at("/counters/readings").asLong();
  }

  /** Each reload opens the second radio anew. */
  private static void reload(String text, String replacement) throws IOException {
    int logged = gateway.child().output().length();
    gateway.reload(text, replacement);
    gateway
        .child()
        .awaitUntil(() -> gateway.child().output().indexOf(second.port() + " is up", logged) >= 0);
  }
}
