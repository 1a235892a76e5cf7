package io.dormouse.acceptance.faults;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.dormouse.acceptance.load.Crowd;
import io.dormouse.acceptance.load.GatewayProcess;
import io.dormouse.acceptance.load.SerialField;
import io.dormouse.testbed.Mosquitto;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** No setting goes round the guard, and nothing is refused or left unstored without a word. */
class SafeguardsIT {
  private static Mosquitto broker;
  private static SerialField field;
  private static GatewayProcess gateway;
  private static Path folder;

  @BeforeAll
  static void start(@TempDir Path home) {
    folder = home;
    broker = new Mosquitto(folder);
    field = new SerialField(folder);
    String settings =
        """
        mqtt: {url: '%s', commands: true}
        control: {policy: custom, mode: apply, interval: 200ms, retry: 500ms}
        rules: {base-duty: 3%%, custom: [fixed-duty, clock-averaging]}
        """;
    gateway =
        new GatewayProcess(folder, field.port(), settings.formatted(broker.url()), "").awaitRadio();
    field.run(
        () -> {
          for (int address : new int[] {1, 2}) {
            Crowd.Member node = field.crowd().node(address, Duration.ofSeconds(1));
            node.setNeighbour(3 - address);
            node.start();
          }
        });
    gateway.await("/api/nodes", "/1/confirmed/duty_percent", duty -> duty.asInt() == 3);
    gateway.await("/api/nodes", "/0/confirmed/duty_percent", duty -> duty.asInt() == 3);
  }

  @AfterAll
  static void stop() {
    gateway.close();
    field.close();
    broker.close();
  }

  @Test
  void pinsThatWouldMakeALoopOfParentsAreNotBothSent() throws IOException {
    gateway.reload(
        "mqtt:",
        "nodes: {'0001': {pin: {parent: '0002'}}, '0002': {pin: {parent: '0001'}}}\nmqtt:");

    gateway.await(
        "/api/nodes/0002", "/remarks", remarks -> remarks.toString().contains("would make a loop"));
    gateway.await("/api/nodes/0001", "/confirmed/parent", parent -> parent.asText().equals("0002"));
    assertThat(gateway.get("/api/nodes/0002").get("desired").has("parent")).isFalse();
  }

  @Test
  void aFleetMessageThatNoNodeCanTakeIsRefusedAsARolloutIs() {
    String settings = "\"settings\": {\"duty_percent\": 90}";
    String refusal = gateway.send("POST", "/api/rollouts", "{" + settings + "}").body();

    broker.publish("dormouse/fleet/default/settings", "{\"version\": 1, " + settings + "}", true);

    gateway.await("/api/status", "/fleet/error", JsonNode::isTextual);
    assertThat(List.of(refusal, gateway.get("/api/status").at("/fleet/error").asText()))
        .allMatch(why -> why.contains("no node can take this; node 0001: duty_percent"));
    assertThat(gateway.get("/api/rollouts")).isEmpty();
  }

  @Test
  void aRuleThatIsTakenOutIsUndone() throws IOException {
    gateway.reload("fixed-duty, ", "");

    gateway.await("/api/nodes/0001", "/confirmed/duty_percent", duty -> duty.asInt() == 2);
    assertThat(gateway.get("/api/nodes/0001").at("/reasons/duty_percent/reason").asText())
        .contains("has left rules.custom");
  }

  @Test
  void aNodeBeyondTheLimitRaisesAnAlert() throws IOException {
    gateway.reload("{id: load}", "{id: load, max-nodes: 2}");

    field.run(() -> field.crowd().node(3).read(1, false));

    gateway.await("/api/alerts", "", alerts -> alerts.toString().contains("node-limit"));
    gateway.await(
        "/api/status", "/problems", problems -> problems.toString().contains("node limit"));
    assertThat(gateway.get("/api/nodes")).hasSize(2);
  }

  @Test
  void aChangeThatTheDiskDoesNotTakeIsSaidNotToBeStored() {
    gateway.refuseWrites(true);
    HttpResponse<String> answer =
        gateway.send("PUT", "/api/nodes/0001/name", "{\"name\": \"boiler\"}");
    String health = gateway.getWithoutToken("/healthz").body();
    gateway.refuseWrites(false);

    assertThat(answer.statusCode()).isEqualTo(507);
    assertThat(answer.body()).contains("not stored");
    assertThat(health).contains("journal in trouble");
    gateway.await("/api/status", "/journal/problem", problem -> !problem.isTextual());
    gateway.call("PUT", "/api/nodes/0002/name", "{\"name\": \"roof\"}");
  }
}
