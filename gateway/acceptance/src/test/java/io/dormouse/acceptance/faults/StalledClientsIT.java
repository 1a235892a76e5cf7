package io.dormouse.acceptance.faults;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.acceptance.load.GatewayProcess;
import io.dormouse.acceptance.load.SerialField;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.radio.xbee.FrameField;
import io.dormouse.radio.xbee.FrameType;
import io.dormouse.radio.xbee.XBeeFrame;
import io.dormouse.testbed.Loopback;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

class StalledClientsIT {
  /** Enough that their list outgrows the kernel's buffers. */
  private static final int NODES = 10_000;

  /** More than the server has threads. */
  private static final int CROWD = 36;

  @TempDir Path folder;
  private final List<Socket> clients = new ArrayList<>();

  @AfterEach
  void hangUp() throws IOException {
    for (Socket client : clients) {
      client.close();
    }
  }

  private List<Socket> crowd(GatewayProcess gateway, int size, String request) throws IOException {
    URI console = URI.create(gateway.consoleLink());
    String token = console.getFragment().replace("token=", "");
    int first = clients.size();
    for (int i = 0; i < size; i++) {
      Socket client = new Socket();
      clients.add(client);
      client.setReceiveBufferSize(1024);
      client.setSoTimeout(90_000);
      client.connect(new InetSocketAddress(Loopback.HOST, console.getPort()));
      client.getOutputStream().write(request.replace("TOKEN", token).getBytes(UTF_8));
    }
    return List.copyOf(clients.subList(first, clients.size()));
  }

  private static void assertAnswers(GatewayProcess gateway) {
    assertThat(gateway.getWithoutToken("/healthz").statusCode()).isEqualTo(200);
    assertThat(gateway.get("/api/status").get("nodes").asInt()).isEqualTo(NODES);
  }

  @Test
  @Timeout(value = 5, unit = TimeUnit.MINUTES, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  void healthAndTheApiAnswerWhileCrowdsOfClientsStall() throws IOException {
    try (SerialField field = new SerialField(folder);
        GatewayProcess gateway =
            new GatewayProcess(folder, field.port(), "", "-Xmx128m").awaitRadio()) {
      field.flood(
          SerialField.chunks(IntStream.rangeClosed(1, NODES).mapToObj(StalledClientsIT::sample)));
      gateway.child().awaitUntil(() -> gateway.get("/api/status").get("nodes").asInt() == NODES);
      String signedIn = " HTTP/1.1\r\nAuthorization: Bearer TOKEN\r\n";

      // The first byte shows that each has had a thread, which takes dropping some of the others.
      for (Socket client : crowd(gateway, CROWD, "GET /api/nodes" + signedIn + "\r\n")) {
        assertThat(client.getInputStream().read()).isEqualTo('H');
      }
      assertAnswers(gateway);

      crowd(gateway, CROWD, "GET /metrics" + signedIn + "\r\n");
      crowd(gateway, CROWD, "PUT /api/mode" + signedIn + "Content-Length: 99\r\n\r\n{");
      crowd(gateway, CROWD, "GET /healthz HT");
      crowd(gateway, 300, "");
      assertAnswers(gateway);
      assertThat(gateway.child().output()).doesNotContain("ERROR");
    }
  }

  private static XBeeFrame sample(int node) {
    return XBeeFrame.of(FrameType.SAMPLES_16, (byte) 1, (byte) 2, (byte) 0, (byte) 0, (byte) 1)
        .withNode(NodeId.ofShort(node))
        .with(FrameField.RSSI, 40);
  }
}
