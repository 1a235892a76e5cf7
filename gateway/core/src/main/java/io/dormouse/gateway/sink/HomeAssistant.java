package io.dormouse.gateway.sink;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.config.internal.Heap;
import io.dormouse.gateway.journal.Entry;
import io.dormouse.gateway.json.Json;
import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Home Assistant's MQTT discovery: a retained description of each sensor, which points at the
 * topics that the gateway publishes anyway. One thread calls it, and any may close it.
 */
final class HomeAssistant implements AutoCloseable {
  private static final int LOSSES_BEFORE_PAUSE = 4;
  private static final Duration PAUSE = Duration.ofHours(1);
  private static final Logger LOG = LoggerFactory.getLogger(HomeAssistant.class);
  private static final int MAX_SENSORS = 64;
  private static final int CHANNEL_BYTES = 200;

  /** Each is a subscription, which has done its work long before so many more follow. */
  private static final int MAX_SWEEPS = 1000;

  private static final List<Gauge> GAUGES =
      List.of(
          new Gauge("battery_percent", "Battery", "%", "battery"),
          new Gauge("battery_v", "Battery voltage", "V", "voltage"),
          new Gauge("forecast.days_left", "Battery time left", "d", "duration"),
          new Gauge("rssi_dbm", "Signal", "dBm", "signal_strength"),
          new Gauge("confirmed.duty_percent", "Duty cycle", "%", null));

  private final MqttConnection connection;
  private final String prefix;
  private final String gateway;
  private final Map<NodeId, Device> devices = new HashMap<>();
  private final Map<NodeId, MqttConnection.Subscription> sweeps =
      Collections.synchronizedMap(new LinkedHashMap<>());
  private final AtomicBoolean restarted = new AtomicBoolean();
  private final MqttConnection.Subscription births;
  private int losses;
  private long lostAtNanos;
  private long roomForChannels = Heap.bytesForInput() / 8 / CHANNEL_BYTES;

  HomeAssistant(MqttConnection connection, String prefix, String gateway) {
    this.connection = connection;
    this.prefix = prefix;
    this.gateway = gateway;
    births =
        connection.subscribe(
            prefix + "/status",
            (topic, payload, retained) -> {
              if (!retained && new String(payload, UTF_8).equals("online")) {
                restarted.set(true);
              }
            });
  }

  /** Whether Home Assistant has started since this was last asked. */
  boolean hasRestarted() {
    return restarted.getAndSet(false);
  }

  /** Makes the next entry of each node describe all of its sensors again. */
  void startOver() {
    devices.values().forEach(device -> device.described.clear());
  }

  /** A broker that hangs up on discovery, as over its size limit, must not hold up the readings. */
  void onLostWithConnection() {
    losses = System.nanoTime() - lostAtNanos < PAUSE.toNanos() ? losses + 1 : 1;
    lostAtNanos = System.nanoTime();
    if (losses == LOSSES_BEFORE_PAUSE) {
      LOG.warn(
          "The broker hangs up on Home Assistant's discovery, which pauses for {}. Check its size limit and access list.",
          Durations.describe(PAUSE));
    }
  }

  /** The retained payloads, by topic, that must go out before this entry. Most need none. */
  Map<String, byte[]> describe(Entry entry) {
    if (losses >= LOSSES_BEFORE_PAUSE && System.nanoTime() - lostAtNanos < PAUSE.toNanos()) {
      return Map.of();
    }
    NodeId node = entry.node();
    boolean state = entry.kind() == Entry.Kind.NODE_STATE;
    if (node == null || !(state || entry.kind() == Entry.Kind.READING)) {
      return Map.of();
    }
    if (state && entry.fields().isEmpty()) {
      return remove(node);
    }
    endSweep(node);
    Device device = devices.computeIfAbsent(node, Device::new);
    if (state) {
      device.update(entry.fields());
    } else if (device.sensors.size() < MAX_SENSORS) {
      add(device, new Channel(entry.tags().getOrDefault("channel", "")));
    }
    Map<String, byte[]> messages = new LinkedHashMap<>();
    for (Sensor sensor : device.sensors) {
      if (device.described.add(sensor)) {
        messages.put(topic(node, sensor.key()), payload(device, sensor));
      }
    }
    return messages;
  }

  @Override
  public void close() {
    births.close();
    List.copyOf(sweeps.values()).forEach(MqttConnection.Subscription::close);
  }

  private void add(Device device, Channel channel) {
    if (roomForChannels > 0 && device.sensors.add(channel) && --roomForChannels == 0) {
      LOG.warn(
          "no more channels are described to Home Assistant until the gateway restarts, since the heap has no room for their names; their readings are still published");
    }
  }

  /** An empty payload removes a sensor. Those of earlier runs are known to the broker alone. */
  private Map<String, byte[]> remove(NodeId node) {
    Map<String, byte[]> messages = new LinkedHashMap<>();
    Device device = devices.remove(node);
    if (device != null) {
      device.sensors.forEach(sensor -> messages.put(topic(node, sensor.key()), new byte[0]));
    }
    if (sweeps.size() >= MAX_SWEEPS) {
      endSweep(sweeps.keySet().iterator().next());
    }
    sweeps.computeIfAbsent(
        node,
        gone ->
            connection.subscribe(
                topic(gone, "+"),
                (topic, payload, retained) -> {
                  if (retained && payload.length > 0) {
                    connection.publish(topic, new byte[0], true);
                  }
                }));
    return messages;
  }

  private void endSweep(NodeId node) {
    Optional.ofNullable(sweeps.remove(node)).ifPresent(MqttConnection.Subscription::close);
  }

  private byte[] payload(Device device, Sensor sensor) {
    String root = MqttConnection.root(gateway);
    Map<String, Object> config = new LinkedHashMap<>(sensor.config(root + "node/" + device.node));
    config.put("unique_id", deviceId(device.node) + "_" + sensor.key());
    config.put("state_class", "measurement");
    config.put("availability_topic", root + "status");
    config.put(
        "device", Map.of("identifiers", List.of(deviceId(device.node)), "name", device.name));
    config.put("origin", Map.of("name", "Dormouse"));
    return Json.write(config).getBytes(UTF_8);
  }

  private String topic(NodeId node, String sensorKey) {
    return prefix + "/sensor/" + deviceId(node) + "/" + sensorKey + "/config";
  }

  private String deviceId(NodeId node) {
    return "dormouse_" + safe(gateway) + "_" + node;
  }

  /** Discovery topics allow few characters. Each other one becomes its code between dashes. */
  private static String safe(String text) {
    return escaped(text, c -> "-%x-".formatted(c));
  }

  private static String escaped(String text, IntFunction<String> escape) {
    return text.codePoints()
        .mapToObj(
            c ->
                c < 128 && (Character.isLetterOrDigit(c) || c == '_')
                    ? Character.toString(c)
                    : escape.apply(c))
        .collect(Collectors.joining());
  }

  private sealed interface Sensor {
    String key();

    Map<String, String> config(String nodeTopic);
  }

  /** A number in the node's state, at a path of names with dots between them. */
  private record Gauge(String path, String name, String unit, @Nullable String deviceClass)
      implements Sensor {
    boolean isIn(Map<String, Object> state) {
      Object value = state;
      for (String step : path.split("\\.", -1)) {
        value = value instanceof Map<?, ?> map ? map.get(step) : null;
      }
      return value != null;
    }

    @Override
    public String key() {
      return path.substring(path.indexOf('.') + 1);
    }

    @Override
    public Map<String, String> config(String nodeTopic) {
      Map<String, String> config = new LinkedHashMap<>();
      config.put("name", name);
      config.put("state_topic", nodeTopic + "/state");
      config.put("value_template", "{{ value_json." + path + " | default(None) }}");
      config.put("unit_of_measurement", unit);
      config.put("entity_category", "diagnostic");
      if (deviceClass != null) {
        config.put("device_class", deviceClass);
      }
      return config;
    }
  }

  /** One of the node's own sensors. They share a topic, and an empty result is ignored. */
  private record Channel(String name) implements Sensor {
    @Override
    public String key() {
      return "reading_" + safe(name);
    }

    @Override
    public Map<String, String> config(String nodeTopic) {
      String literal = "'" + escaped(name, c -> "\\U%08x".formatted(c)) + "'";
      return Map.of(
          "name", name,
          "state_topic", nodeTopic + "/reading",
          "value_template",
              "{{ value_json.value if value_json.channel == " + literal + " else '' }}");
    }
  }

  private static final class Device {
    final NodeId node;
    final Set<Sensor> sensors = new LinkedHashSet<>();
    final Set<Sensor> described = new HashSet<>();
    String name;

    Device(NodeId node) {
      this.node = node;
      name = "Node " + node;
    }

    /** A sensor appears with its first value, so a mains-powered node gets no battery. */
    void update(Map<String, Object> state) {
      String current = state.get("name") instanceof String given ? given : "Node " + node;
      if (!current.equals(name)) {
        name = current;
        described.clear();
      }
      GAUGES.stream().filter(gauge -> gauge.isIn(state)).forEach(sensors::add);
    }
  }
}
