package io.dormouse.gateway.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.dormouse.gateway.json.Json;
import io.dormouse.testbed.Mosquitto;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Commands through a real broker. */
class MqttFrontTest {
  private static final String FLEET_TOPIC = "dormouse/fleet/north/settings";

  @TempDir Path folder;
  private Mosquitto broker;

  @BeforeEach
  void startBroker() {
    broker = new Mosquitto(folder);
  }

  @AfterEach
  void stopBroker() {
    broker.close();
  }

  @Test
  void obeysFreshCommandsButNotRetainedExpiredOrReplayedOnes() throws IOException {
    Queue<Mosquitto.Message> replies = broker.subscribe("dormouse/a/response/+");
    broker.publish("dormouse/a/node/0001/set", "{\"duty_percent\": 9}", true);
    try (RunningGateway site = gateway("a", true)) {
      assertThat(next(replies).get("error").asText()).contains("retained");
      site.awaitNodes();

      String command = "{\"duty_percent\": 40, \"transaction\": \"t1\"}";
      broker.publish("dormouse/a/node/0001/set", command, false);
      JsonNode reply = next(replies);
      assertThat(reply.get("status").asText()).isEqualTo("ok");
      assertThat(reply.get("transaction").asText()).isEqualTo("t1");
      site.awaitConfirmed("0001", "duty_percent", 40);

      broker.publish(
          "dormouse/a/request/set",
          "{\"node\": \"0001\", \"settings\": {\"duty_percent\": 60}}",
          false);
      assertThat(next(replies).at("/data/desired/duty_percent").asInt()).isEqualTo(60);
      broker.publish("dormouse/a/node/0001/set", command, false);
      assertThat(next(replies).get("error").asText()).contains("carried out before");
      broker.publish(
          "dormouse/a/node/0001/set",
          "{\"duty_percent\": 9, \"expires\": \"2020-01-01T00:00:00Z\"}",
          false);
      assertThat(next(replies).get("error").asText()).contains("expired");
      broker.publish("dormouse/a/request/unpin", "", true);
      assertThat(next(replies).path("error").asText())
          .as("clearing a retained command")
          .contains("empty");
      broker.publish("dormouse/a/request/reboot", "", false);
      assertThat(next(replies).get("error").asText()).contains("choose from");

      assertThat(site.get("/api/nodes/0001").at("/desired/duty_percent").asInt()).isEqualTo(60);
    }
  }

  @Test
  void commandsAreOffUntilTheSettingsOptIn() throws IOException {
    Queue<Mosquitto.Message> replies = broker.subscribe("dormouse/a/response/+");
    Queue<Mosquitto.Message> readings = broker.subscribe("dormouse/a/node/+/reading");
    try (RunningGateway site = gateway("a", false)) {
      next(readings);
      broker.publish("dormouse/a/request/set-mode", "{\"mode\": \"apply\"}", false);
      site.awaitNodes();

      site.gateway.reconfigure(site.settings(sections("a", true)));
      await()
          .atMost(RunningGateway.PATIENCE)
          .until(
              () -> {
                broker.publish("dormouse/a/request/status", "", false);
                return !replies.isEmpty();
              });

      assertThat(next(replies).at("/data/mode").asText()).isEqualTo("observe");
    }
  }

  @Test
  void oneMessageRetunesTwoGatewaysOfWhichOneIsOfflineAndAHarmfulOneIsUndone() throws IOException {
    Map<String, JsonNode> progress = new ConcurrentHashMap<>();
    broker.subscribe(
        "dormouse/+/fleet", message -> progress.put(message.topic().split("/")[1], message.json()));
    try (RunningGateway first = gateway("a", true)) {
      first.awaitNodes();
      broker.publish(FLEET_TOPIC, order(2, 60), true);
      try (RunningGateway late = gateway("b", true)) {
        awaitBoth(progress, 2, "done");

        broker.publish(FLEET_TOPIC, order(1, 90), true);
        broker.publish(FLEET_TOPIC, order(3, 1.8), true);
        awaitBoth(progress, 3, "rolled-back");

        assertThat(progress.values())
            .allSatisfy(status -> assertThat(status.get("changed").asInt()).isEqualTo(1));
        for (RunningGateway site : List.of(first, late)) {
          assertThat(site.get("/api/nodes"))
              .extracting(node -> node.at("/confirmed/duty_percent").asInt())
              .containsExactly(60, 60, 60);
          assertThat(site.get("/api/rollouts")).hasSize(2);
        }
      }
    }
  }

  private static String order(int version, double dutyPercent) {
    return Json.write(
        Map.of(
            "version",
            version,
            "settings",
            Map.of("duty_percent", dutyPercent),
            "waves",
            1,
            "soak_s",
            4,
            "latency_tolerance_percent",
            150));
  }

  private static void awaitBoth(Map<String, JsonNode> progress, int version, String state) {
    await()
        .atMost(Duration.ofMinutes(3))
        .untilAsserted(
            () ->
                assertThat(progress.values())
                    .extracting(
                        status ->
                            status.path("version").asInt() + " " + status.path("state").asText())
                    .as("%s", progress)
                    .containsExactly(version + " " + state, version + " " + state));
  }

  private RunningGateway gateway(String id, boolean commands) throws IOException {
    return new RunningGateway(folder.resolve(id), sections(id, commands));
  }

  private String sections(String id, boolean commands) {
    return "gateway: {id: %s, fleet: north}\nmqtt: {url: '%s', commands: %s}"
        .formatted(id, broker.url(), commands);
  }

  private static JsonNode next(Queue<Mosquitto.Message> messages) {
    return await().atMost(RunningGateway.PATIENCE).until(messages::poll, Objects::nonNull).json();
  }
}
