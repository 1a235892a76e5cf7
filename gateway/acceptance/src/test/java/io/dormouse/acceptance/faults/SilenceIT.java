package io.dormouse.acceptance.faults;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.dormouse.acceptance.load.FakeClock;
import io.dormouse.acceptance.load.GatewayProcess;
import io.dormouse.acceptance.load.SerialField;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.Traffic;
import io.dormouse.radio.time.Scheduler;
import io.dormouse.radio.xbee.FrameType;
import io.dormouse.radio.xbee.XBeeFrame;
import java.nio.file.Path;
import java.time.Duration;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;

/**
 * Silence is judged by each node's own rhythm. The gateway's clocks run fast, and times here are by
 * those clocks. The cases are ordered so that their waits overlap.
 */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class SilenceIT {
  private static final int SPEED = 10;
  private static final NodeId FAST = NodeId.ofShort(0x11);
  private static final NodeId SLOW = NodeId.ofShort(0x12);
  private static final NodeId BURSTY = NodeId.ofShort(0x13);
  private static final Duration PAUSE = ofSeconds(85);
  private static final Duration IN_BURST = ofMillis(1100);
  private static final int BURST = Traffic.RECENT + 2;

  private static SerialField field;
  private static GatewayProcess gateway;
  private static Scheduler.Timer fast;
  private static volatile boolean burstyIsBack;

  @BeforeAll
  static void start(@TempDir Path folder) {
    field = new SerialField(folder);
    String settings =
        """
        control: {policy: fixed, mode: observe, interval: 2s}
        rules: {base-duty: 3%}
        stock-nodes: {speaks: regularly}
        """;
    gateway =
        new GatewayProcess(folder, field.port(), settings, FakeClock.spedUp(SPEED)).awaitRadio();
    field.run(
        () -> {
          Scheduler time = field.scheduler();
          fast = time.every(ofSeconds(5).dividedBy(SPEED), () -> send(FAST));
          time.every(PAUSE.dividedBy(SPEED), () -> send(SLOW));
          send(SLOW);
          send(BURSTY);
          for (int i = 0; i < BURST; i++) {
            time.schedule(
                PAUSE.plus(IN_BURST.multipliedBy(i)).dividedBy(SPEED), () -> send(BURSTY));
          }
          time.schedule(
              PAUSE.multipliedBy(2).plus(IN_BURST.multipliedBy(BURST)).dividedBy(SPEED),
              () -> {
                send(BURSTY);
                burstyIsBack = true;
              });
        });
  }

  @AfterAll
  static void stop() {
    gateway.close();
    field.close();
  }

  @Test
  @Order(1)
  void aDeadNodeIsLeftAloneUntilItIsHeard() {
    field.run(() -> Stream.of(1, 2).forEach(id -> field.crowd().node(id, ofSeconds(1)).start()));
    // The list is in order of id, and node 2 may well be heard first.
    gateway.await("/api/nodes", "/0/id", id -> id.asText().equals("0001"));
    gateway.await("/api/nodes/0001", "/proposed/duty_percent", duty -> duty.asInt() == 3);
    gateway.await("/api/nodes", "/1/id", id -> id.asText().equals("0002"));
    field.run(() -> field.crowd().node(1).stop());
    gateway.await("/api/alerts", "", alerts -> alerts.toString().contains("node-silent.0001"));

    gateway.call("PUT", "/api/mode", "{\"mode\": \"apply\"}");

    gateway.await("/api/nodes/0002", "/confirmed/duty_percent", duty -> duty.asInt() == 3);
    JsonNode dead = gateway.get("/api/nodes/0001");
    assertThat(dead.get("desired")).isEmpty();
    assertThat(dead.at("/remarks/0/text").asText()).contains("silent, so it is left alone");

    field.run(() -> field.crowd().node(1).start());
    gateway.await("/api/nodes/0001", "/confirmed/duty_percent", duty -> duty.asInt() == 3);
    assertThat(gateway.get("/api/nodes/0001").get("remarks")).isEmpty();
  }

  @Test
  @Order(2)
  void nodesWithDifferentRatesRaiseNoAlert() {
    gateway.child().awaitUntil(() -> burstyIsBack);

    assertThat(gateway.get("/api/nodes")).hasSize(5);
    assertThat(gateway.get("/api/alerts/history").toString())
        .contains("node-silent.0001")
        .doesNotContain("node-silent.001", "field-silent");
  }

  @Test
  @Order(3)
  void aNodeThatDiesWhileTheGatewayIsOffIsMissedAfterItsUsualIntervals() {
    gateway.close();
    field.run(() -> fast.cancel());
    gateway.start();
    gateway.awaitRadio();

    gateway.await("/api/alerts", "", alerts -> alerts.toString().contains("node-silent." + FAST));

    assertThat(gateway.get("/api/alerts").findValuesAsText("id"))
        .doesNotContain("node-silent." + SLOW, "node-silent.0001", "node-silent.0002");
  }

  private static void send(NodeId node) {
    field
        .module()
        .emit(XBeeFrame.of(FrameType.RECEIVE, "T=21.5\n".getBytes(US_ASCII)).withNode(node));
  }
}
