package io.dormouse.acceptance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.config.scenario.Scenarios;
import io.dormouse.gateway.json.Json;
import io.dormouse.radio.field.SiteKey;
import io.dormouse.radio.link.Bridge;
import io.dormouse.radio.link.Links;
import io.dormouse.radio.link.SerialOptions;
import io.dormouse.radio.sim.NodeTruth;
import io.dormouse.radio.sim.SimulatedField;
import io.dormouse.radio.sim.TakenReading;
import io.dormouse.radio.time.RealScheduler;
import io.dormouse.radio.xbee.VirtualXBee;
import io.dormouse.testbed.Child;
import io.dormouse.testbed.Influxd;
import io.dormouse.testbed.Loopback;
import io.dormouse.testbed.Mosquitto;
import io.dormouse.testbed.PtyPair;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The real process on a pseudo-terminal, between a lossy simulated field and real servers. */
class EndToEndIT {
  private static final Duration PATIENCE = Duration.ofMinutes(3);
  private static final long ROUNDING_MILLIS = 100;
  private static final String KEY = "5e".repeat(16);
  private static final String SITE =
      """
      duration: 1h
      radio: {base: cc2420, superframe: 1s, sync-every: 1}
      sink: always-on
      boot: {spread: 1s}
      topology: {kind: grid, rows: 2, columns: 3, spacing: 20m, range: 30m}
      link-loss: 20%
      mac: {duty: 40%, report-period: 3s}
      traffic: [{from: all, every: 3s}]
      batteries: [{nodes: 5, charge: 15%}]
      """;

  @TempDir Path folder;
  private final RealScheduler world = new RealScheduler("field");
  private final Queue<TakenReading> taken = new ConcurrentLinkedQueue<>();
  private final Map<String, JsonNode> states = new ConcurrentHashMap<>();

  @Test
  void storesWhatTheFieldSentAndTunesItsNodes() throws IOException {
    try (world;
        Influxd influx = new Influxd(folder);
        Mosquitto broker = new Mosquitto(folder);
        PtyPair cable = new PtyPair(folder)) {
      broker.subscribe(
          "dormouse/plant-1/node/+/state",
          message -> states.put(message.topic().split("/")[3], message.json()));
      Queue<Mosquitto.Message> alerts = broker.subscribe("dormouse/plant-1/alert");
      Queue<Mosquitto.Message> status = broker.subscribe("dormouse/plant-1/status");
      Path settings = settings(cable, influx, broker);
      SimulatedField field =
          SimulatedField.endless(Scenarios.parse(SITE), 1, world, SiteKey.parse(KEY));
      Bridge radio =
          world.call(
              () ->
                  new Bridge(
                      new VirtualXBee(world, field),
                      Links.to(cable.radioEnd().toString(), SerialOptions.at(115_200), world)));
      try (Child gateway =
          Child.dormouse(
              folder.resolve("run.log"),
              Map.of("SITE_KEY", KEY),
              "run",
              "--config",
              settings.toString())) {
        gateway.awaitOutput("is up");
        field.onReading(taken::add);
        world.execute(field::start);

        for (String node : List.of("0003", "0004")) {
          await().atMost(PATIENCE).until(() -> confirmed(node, "duty_percent").isNumber());
        }
        broker.publish("dormouse/plant-1/node/0004/set", "{\"contention_window\": 15}", false);
        Child pin = ctl(settings, "pin", "--node", "0003", "duty_percent=45");
        assertThat(pin.awaitExit()).as(pin::output).isZero();
        await().atMost(PATIENCE).untilAsserted(() -> assertTuned(world.call(field::nodes)));

        List<TakenReading> sent = List.copyOf(taken);
        await().atMost(PATIENCE).untilAsserted(() -> assertStored(sent, influx));
        assertThat(influx.query("dormouse", "SELECT * FROM decision"))
            .anySatisfy(row -> assertThat(row.get("reason")).asString().contains("charge"));
        assertThat(
                alerts.stream()
                    .map(Mosquitto.Message::json)
                    .filter(alert -> alert.get("kind").asText().equals("battery-low")))
            .extracting(alert -> alert.get("node").asText() + " " + alert.get("state").asText())
            .containsExactly("0005 firing");
        assertThat(gateway.terminate()).isZero();
        await()
            .untilAsserted(
                () ->
                    assertThat(status)
                        .extracting(Mosquitto.Message::payload)
                        .containsExactly("online", "offline"));
      } finally {
        world.execute(radio::close);
      }
    }
  }

  private void assertTuned(List<NodeTruth> nodes) {
    assertThat(confirmed("0003", "duty_percent").asInt()).as("pinned").isEqualTo(45);
    assertThat(confirmed("0004", "contention_window").asInt()).as("set").isEqualTo(15);
    assertThat(confirmed("0005", "duty_percent").asInt()).as("its energy tier").isEqualTo(10);
    assertThat(nodes.stream().flatMap(node -> node.schedules().stream()).distinct()).hasSize(1);
    for (NodeTruth node : nodes) {
      JsonNode state = states.get(node.id().toString());
      assertThat(state.get("pending")).isEmpty();
      assertThat(NodeSettings.fromPlain(Json.toPlain(state.get("confirmed"))))
          .isEqualTo(node.settings());
    }
  }

  private void assertStored(List<TakenReading> sent, Influxd influx) {
    List<Map<String, Object>> rows =
        influx.query("dormouse", "SELECT * FROM reading WHERE gateway = 'plant-1'");
    assertThat(sent).hasSizeGreaterThan(10);
    Map<Value, Long> stored = counts(rows.stream().map(Value::of));
    Map<Value, Long> takenSoFar = counts(taken.stream().map(Value::of));
    counts(sent.stream().map(Value::of))
        .forEach(
            (value, count) ->
                assertThat(stored.getOrDefault(value, 0L))
                    .as("%s", value)
                    .isGreaterThanOrEqualTo(count));
    stored.forEach(
        (value, count) ->
            assertThat(count)
                .as("%s", value)
                .isLessThanOrEqualTo(takenSoFar.getOrDefault(value, 0L)));

    // A busy machine holds some frames up on their way from the radio, which no age accounts for.
    List<Duration> lateness = rows.stream().map(this::lateness).sorted().toList();
    assertThat(lateness.get(lateness.size() / 2)).isLessThan(Duration.ofMillis(1400));
  }

  /** Of a point's time after its reading's. It fails for a point that is dated before that. */
  private Duration lateness(Map<String, Object> row) {
    Instant time = Instant.EPOCH.plusNanos(((Number) row.get("time")).longValue());
    return taken.stream()
        .filter(reading -> Value.of(reading).equals(Value.of(row)))
        .map(reading -> Duration.between(reading.time(), time))
        .filter(late -> late.toMillis() > -ROUNDING_MILLIS)
        .min(Comparator.naturalOrder())
        .orElseThrow(() -> new AssertionError(row + " is dated before it was taken"));
  }

  private static Map<Value, Long> counts(Stream<Value> values) {
    return values.collect(Collectors.groupingBy(value -> value, Collectors.counting()));
  }

  private record Value(Object node, Object channel, double value) {
    static Value of(TakenReading reading) {
      return new Value(reading.node().toString(), reading.channel(), reading.value());
    }

    static Value of(Map<String, Object> row) {
      return new Value(
          row.get("node"), row.get("channel"), ((Number) row.get("value")).doubleValue());
    }
  }

  private JsonNode confirmed(String node, String knob) {
    return states.getOrDefault(node, MissingNode.getInstance()).at("/confirmed/" + knob);
  }

  private Child ctl(Path settings, String... arguments) {
    String[] all =
        Stream.concat(Stream.of("ctl", "--config", settings.toString()), Stream.of(arguments))
            .toArray(String[]::new);
    return Child.dormouse(folder.resolve("ctl.log"), Map.of("SITE_KEY", KEY), all);
  }

  private Path settings(PtyPair cable, Influxd influx, Mosquitto broker) throws IOException {
    return Files.writeString(
        folder.resolve("dormouse.yaml"),
        """
        gateway: {id: plant-1}
        radios: [{type: xbee, port: "%s", baud: 115200}]
        security: {site-key: "${SITE_KEY}"}
        influx: {url: "%s", database: dormouse}
        mqtt: {url: "%s", commands: true}
        http: {listen: "127.0.0.1:%d"}
        control: {policy: custom, mode: apply, interval: 500ms, retry: 4s}
        rules: {custom: [energy-tiers, unify], unify: {settle: 3s}}
        """
            .formatted(cable.gatewayEnd(), influx.url(), broker.url(), Loopback.freePort()));
  }
}
