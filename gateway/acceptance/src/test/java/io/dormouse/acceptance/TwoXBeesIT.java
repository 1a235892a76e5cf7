package io.dormouse.acceptance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.radio.xbee.ApiMode;
import io.dormouse.radio.xbee.FrameType;
import io.dormouse.radio.xbee.XBeeFrame;
import io.dormouse.testbed.Child;
import io.dormouse.testbed.Loopback;
import io.dormouse.testbed.PtyPair;
import java.io.IOException;
import java.io.OutputStream;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The real process on two serial lines, with modules that send samples and answer nothing. */
class TwoXBeesIT {
  private static final String TOKEN = "a-token-for-this-test-only";
  private static final int FRAMES = 200;

  private final int httpPort = Loopback.freePort();
  private final HttpClient http = HttpClient.newHttpClient();
  @TempDir Path folder;

  @Test
  void hearsEveryFrameInEitherApiModeFromTheStartAndAfterAnUnplug() throws Exception {
    Path second = Files.createDirectory(folder.resolve("second"));
    try (PtyPair plain = new PtyPair(folder);
        PtyPair escaped = new PtyPair(second);
        Child gateway = run(plain, escaped)) {
      send(plain, ApiMode.PLAIN, 0x1100);
      send(escaped, ApiMode.ESCAPED, 0x7E00);
      gateway.awaitOutput("API mode 1");
      gateway.awaitOutput("API mode 2");
      awaitReadings(2 * FRAMES);

      escaped.close();
      gateway.awaitOutput("has gone");
      send(plain, ApiMode.PLAIN, 0x1100);
      awaitReadings(3 * FRAMES);

      try (PtyPair again = new PtyPair(second)) {
        send(again, ApiMode.ESCAPED, 0x7E00);
        awaitReadings(4 * FRAMES);
        assertThat(gateway.terminate()).isZero();
      }
    }
  }

  private Child run(PtyPair one, PtyPair other) throws IOException {
    Path settings =
        Files.writeString(
            folder.resolve("dormouse.yaml"),
            """
            radios: [{type: xbee, port: "%s"}, {type: xbee, port: "%s"}]
            http: {listen: "%s:%d", token: %s}
            """
                .formatted(one.gatewayEnd(), other.gatewayEnd(), Loopback.HOST, httpPort, TOKEN));
    return Child.dormouse(
        folder.resolve("gateway.log"), Map.of(), "run", "--config", settings.toString());
  }

  private static void send(PtyPair cable, ApiMode mode, int firstAddress) throws IOException {
    try (OutputStream line = Files.newOutputStream(cable.radioEnd())) {
      for (int i = 0; i < FRAMES; i++) {
        XBeeFrame frame = XBeeFrame.of(FrameType.SAMPLES_16, new byte[] {1, 2, 0, 1, (byte) i});
        line.write(mode.encode(frame.withNode(NodeId.ofShort(firstAddress + i))));
      }
    }
  }

  private void awaitReadings(int count) {
    HttpRequest metrics =
        HttpRequest.newBuilder(URI.create("http://" + Loopback.HOST + ":" + httpPort + "/metrics"))
            .header("Authorization", "Bearer " + TOKEN)
            .build();
    await()
        .atMost(Duration.ofSeconds(30))
        .ignoreExceptionsInstanceOf(IOException.class)
        .untilAsserted(
            () ->
                assertThat(http.send(metrics, HttpResponse.BodyHandlers.ofString()).body().lines())
                    .contains("dormouse_readings_total " + count));
  }
}
