package io.dormouse.acceptance.compat;

import com.fasterxml.jackson.databind.JsonNode;
import io.dormouse.acceptance.compat.probe.Trees;
import io.dormouse.acceptance.compat.probe.WritePast;
import io.dormouse.acceptance.load.Crowd;
import io.dormouse.acceptance.load.GatewayProcess;
import io.dormouse.acceptance.load.SerialField;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.radio.xbee.FrameField;
import io.dormouse.radio.xbee.FrameType;
import io.dormouse.radio.xbee.Generation;
import io.dormouse.radio.xbee.VirtualStockNode;
import io.dormouse.radio.xbee.XBeeFrame;
import io.dormouse.testbed.FaultyProxy;
import io.dormouse.testbed.Influxd;
import io.dormouse.testbed.Mosquitto;
import io.dormouse.testbed.Mosquitto.Message;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/** One build's gateway with a past, between a small field and real servers. */
final class Site {
  static final String TOPICS = "dormouse/load/";
  static final String DATABASE = "dormouse";
  static final List<String> NODES = List.of("0001", "0002", "0003");
  static final String WEAK_NODE = "0002";
  static final String SENSOR_NODE = "0003";
  static final String STOCK_NODE = WritePast.NODE;

  /** The muted alerts would fire on a slow machine alone. */
  private static final String SETTINGS =
      """
      influx: {url: '%s', database: %s}
      mqtt: {url: '%s', commands: true, home-assistant: true}
      control: {policy: fixed, mode: apply, interval: 200ms, retry: 500ms}
      alerts: {battery-low: 2.4V, mute: [radio-down, node-silent, field-silent, sink-behind]}
      """;

  final Influxd influxd;
  final Mosquitto broker;
  final GatewayProcess gateway;

  /** All that the broker has passed on. */
  final Queue<Message> messages;

  private final List<FaultyProxy> uplinks;
  private final SerialField field;
  private Build build;

  Site(Build build, Path parent, Cleanup cleanup) throws IOException {
    this.build = build;
    Path folder = Files.createTempDirectory(parent, "site");
    build.probe(folder, WritePast.class, folder.resolve("data"));
    influxd = cleanup.add(new Influxd(folder));
    broker = cleanup.add(new Mosquitto(folder));
    messages = broker.subscribe("#");
    FaultyProxy toInflux = cleanup.add(new FaultyProxy(influxd.port()));
    FaultyProxy toBroker = cleanup.add(new FaultyProxy(broker.port()));
    uplinks = List.of(toInflux, toBroker);
    field = cleanup.add(new SerialField(folder));
    String settings = SETTINGS.formatted(toInflux.url("http"), DATABASE, toBroker.url("tcp"));
    gateway = cleanup.add(new GatewayProcess(build.launcher(), folder, field.port(), settings, ""));
  }

  /** Returns once the gateway knows the Dormouse nodes, has raised an alert and takes requests. */
  Site start() {
    gateway.awaitRadio();
    for (String id : NODES) {
      field.run(
          () -> {
            Crowd.Member node = field.crowd().node(address(id), Duration.ofSeconds(1));
            node.setVolts(id.equals(WEAK_NODE) ? 2.3 : 3);
            node.start();
          });
    }
    for (String id : NODES) {
      await(
          "node " + id + " has confirmed its settings and reported",
          () -> !node(id).path("confirmed").isEmpty() && node(id).path("battery_v").isNumber());
    }
    await("a weak battery raises an alert", () -> !gateway.get("/api/alerts").isEmpty());
    awaitRequestsTaken();
    return this;
  }

  /** Starts today's build on what the gateway has left. */
  void upgrade() {
    build = Build.TODAY;
    messages.removeIf(message -> message.topic().startsWith(TOPICS + "response/"));
    gateway.start();
    gateway.awaitRadio();
  }

  /** The gateway does not say when it has subscribed, so this asks until it answers. */
  void awaitRequestsTaken() {
    await(
        "request/status is answered over MQTT",
        () -> {
          broker.publish(TOPICS + "request/status", "{}", false);
          return !published("response/status").isEmpty();
        });
  }

  /** Publishes a command, and returns the answer on {@code response/<operation>}. */
  JsonNode request(String topic, String operation, JsonNode command) {
    String transaction = command.get("transaction").asText();
    int before = answers(operation, transaction).size();
    broker.publish(TOPICS + topic, command.toString(), false);
    await(topic + " is answered over MQTT", () -> answers(operation, transaction).size() > before);
    return answers(operation, transaction).get(before);
  }

  private List<JsonNode> answers(String operation, String transaction) {
    return published("response/" + operation).stream()
        .map(Message::json)
        .filter(answer -> answer.path("transaction").asText().equals(transaction))
        .toList();
  }

  /** Sets a node's {@code name} or {@code group}. */
  void label(String id, String key, String text) {
    gateway.call("PUT", "/api/nodes/" + id + "/" + key, "{\"%s\": \"%s\"}".formatted(key, text));
  }

  /** Starts a rollout through the fleet's topic. It waits an hour before it changes anything. */
  void startFleetRollout() {
    String message = "{\"version\": 7, \"settings\": {\"report_period_s\": 3}, \"soak_s\": 3600}";
    // Repeated rather than retained, or a gateway that had lost it would be given it again.
    await(
        "the fleet's settings start a rollout, which the topic fleet shows",
        () -> {
          broker.publish("dormouse/fleet/default/settings", message, false);
          return published("fleet").stream().anyMatch(each -> each.payload().contains("running"));
        });
  }

  void addStockNode() {
    byte[] oneSampleOfAdc0 = HexFormat.of().parseHex("01020001cc");
    field.emit(
        XBeeFrame.of(FrameType.SAMPLES_16, oneSampleOfAdc0)
            .withNode(NodeId.parse(STOCK_NODE))
            .with(FrameField.RSSI, 60));
    await("a stock node is heard", () -> node(STOCK_NODE).has("id"));
  }

  /** Adds an S1 in cyclic sleep that samples while it is awake, and waits until it is surveyed. */
  VirtualStockNode addSleeper(String id, long sleepTens) {
    AtomicReference<VirtualStockNode> sleeper = new AtomicReference<>();
    field.run(
        () -> {
          field.module().commission("SP", 200).commission("ST", 500);
          VirtualStockNode node =
              field.module().addNode(NodeId.parse(id), Generation.S1, new Random(1));
          node.commission("SM", 4).commission("SP", sleepTens).commission("ST", 500);
          node.commission("IR", 250).powerUp();
          sleeper.set(node);
        });
    await("a sleeper states its duty cycle", () -> node(id).path("confirmed").has("duty_percent"));
    return sleeper.get();
  }

  /** The value in force on a stock node. */
  long parameter(VirtualStockNode node, String name) {
    AtomicLong value = new AtomicLong();
    field.run(() -> value.set(node.parameter(name)));
    return value.get();
  }

  /** Acts on one of the crowd, on the field's thread. */
  void with(String id, Consumer<Crowd.Member> action) {
    field.run(() -> action.accept(field.crowd().node(address(id))));
  }

  void setUplinks(FaultyProxy.Fault fault) {
    uplinks.forEach(proxy -> proxy.set(fault));
  }

  /** What the API says of a node, or its refusal. */
  JsonNode node(String id) {
    return Trees.parse(gateway.send("GET", "/api/nodes/" + id, "").body());
  }

  List<Message> published(String topic) {
    return messages.stream().filter(message -> message.topic().equals(TOPICS + topic)).toList();
  }

  /** The values of {@link #SENSOR_NODE}'s readings. */
  List<Integer> valuesInInflux() {
    return influxd
        .query(DATABASE, "SELECT value FROM reading WHERE node = '" + SENSOR_NODE + "'")
        .stream()
        .map(row -> ((Number) row.get("value")).intValue())
        .toList();
  }

  /** Sends a reading, and waits until both servers have it, and so all that came before it. */
  void awaitDelivered(int value) {
    with(SENSOR_NODE, node -> node.read(value, false));
    await("a new reading reaches InfluxDB", () -> valuesInInflux().contains(value));
    await(
        "a new reading is published on node/<id>/reading",
        () ->
            published("node/" + SENSOR_NODE + "/reading").stream()
                .anyMatch(message -> message.json().path("value").asDouble(Double.NaN) == value));
  }

  long counter(String name) {
    return gateway.get("/api/status").path("counters").path(name).asLong();
  }

  void await(String what, BooleanSupplier done) {
    Waiting.until(gateway, "with " + build + ", " + what, done);
  }

  private static int address(String id) {
    return Integer.parseInt(id, 16);
  }
}
