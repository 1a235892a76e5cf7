package io.dormouse.gateway.sink;

import static io.dormouse.gateway.sink.SinkRig.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.gateway.journal.Entry;
import io.dormouse.gateway.journal.Samples;
import io.dormouse.testbed.Mosquitto;
import io.dormouse.testbed.Mosquitto.Message;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HomeAssistantTest {
  private static final Map<String, Object> STATE =
      Map.of(
          "name",
          "Boiler \"A\"",
          "battery_percent",
          80.0,
          "forecast",
          Map.of("days_left", 12.5),
          "confirmed",
          Map.of());

  @TempDir Path folder;
  private Mosquitto broker;
  private Queue<Message> live;

  @BeforeEach
  void start() {
    broker = new Mosquitto(folder);
    live = broker.subscribe("homeassistant/sensor/#");
  }

  @AfterEach
  void stop() {
    broker.close();
  }

  @Test
  void saysNothingUnlessAsked() {
    Queue<Message> states = broker.subscribe("dormouse/+/node/+/state");
    try (SinkRig rig = new SinkRig(folder, "mqtt: {url: '%s'}".formatted(broker.url()))) {
      rig.append(Samples.state(rig.loop.now(), 42, STATE));
      eventually(() -> assertThat(states).hasSize(1));
    }

    assertThat(live).isEmpty();
  }

  @Test
  void describesEachSensorThatHasAValueOnceAndAgainForANewNameOrARestart() {
    try (SinkRig rig = rig()) {
      Instant now = rig.loop.now();
      rig.append(Samples.state(now, 42, STATE));
      eventually(() -> assertThat(live).hasSize(2));
      rig.append(Samples.reading(now, 42, 1), Samples.reading(now, 42, 2));
      eventually(
          () ->
              assertThat(sensors(live))
                  .containsExactly("battery_percent", "days_left", "reading_adc1"));
      JsonNode battery = live.element().json();
      assertThat(battery.get("state_topic").asText())
          .isEqualTo("dormouse/" + rig.id + "/node/002a/state");
      assertThat(battery.get("availability_topic").asText())
          .isEqualTo("dormouse/" + rig.id + "/status");
      assertThat(battery.at("/device/name").asText()).isEqualTo("Boiler \"A\"");

      live.clear();
      rig.append(Samples.state(now, 42, Map.of("name", "Attic")));
      eventually(
          () ->
              assertThat(live)
                  .hasSize(3)
                  .allMatch(m -> m.json().at("/device/name").asText().equals("Attic")));

      live.clear();
      broker.publish("homeassistant/status", "online", false);
      eventually(() -> assertThat(live).hasSize(3));
    }
  }

  @Test
  void aChannelsNameStaysTextInTheTopicAndTheTemplate() {
    try (SinkRig rig = rig()) {
      rig.append(
          new Entry(
              Entry.Kind.READING,
              rig.loop.now(),
              NodeId.ofShort(1),
              Map.of("channel", "a/'"),
              Map.of("value", 1.0),
              false));

      eventually(() -> assertThat(sensors(live)).containsExactly("reading_a-2f--27-"));
      assertThat(live.element().json().get("value_template").asText())
          .contains("== 'a\\U0000002f\\U00000027' else");
    }
  }

  @Test
  void forgettingANodeRemovesItsSensorsAlsoThoseOfAnEarlierRun() {
    try (SinkRig rig = rig()) {
      rig.append(Samples.state(rig.loop.now(), 42, STATE));
      eventually(() -> assertThat(live).hasSize(2));
      broker.publish(live.element().topic().replace("battery_percent", "reading_old"), "{}", true);
      eventually(() -> assertThat(live).hasSize(3));

      rig.append(Samples.state(rig.loop.now(), 42, Map.of()));

      eventually(
          () ->
              assertThat(
                      sensors(
                          live.stream().filter(message -> message.payload().isEmpty()).toList()))
                  .contains("battery_percent", "days_left", "reading_old"));
    }
  }

  private SinkRig rig() {
    return new SinkRig(folder, "mqtt: {url: '%s', home-assistant: true}".formatted(broker.url()));
  }

  private static List<String> sensors(Collection<Message> messages) {
    return messages.stream().map(message -> message.topic().split("/", -1)[3]).toList();
  }
}
