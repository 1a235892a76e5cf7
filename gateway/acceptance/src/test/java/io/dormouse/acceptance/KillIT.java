package io.dormouse.acceptance;

import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.acceptance.load.Crowd;
import io.dormouse.acceptance.load.GatewayProcess;
import io.dormouse.acceptance.load.SerialField;
import io.dormouse.analytics.model.Durations;
import io.dormouse.testbed.FaultyProxy;
import io.dormouse.testbed.FaultyProxy.Fault;
import io.dormouse.testbed.Influxd;
import io.dormouse.testbed.Mosquitto;
import io.dormouse.testbed.Mosquitto.Message;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Kills a gateway under load at seeded moments. {@code -Dkills=50} makes it a long run. */
class KillIT {
  private static final int KILLS = Integer.getInteger("kills", 3);
  private static final int NODES = 50;
  private static final int DEAF_NODE = 1;
  private static final int WEAK_NODE = 2;

  @TempDir Path folder;
  private final Random random = new Random(8);
  private final Map<Integer, Long> sentAtNanos = new ConcurrentHashMap<>();
  private final Set<Integer> onDisk = new HashSet<>();
  private final Map<Integer, Runnable> recordings = new ConcurrentHashMap<>();
  private volatile boolean sending = true;
  private Duration longestOffDisk = Duration.ZERO;

  @Test
  void whatWasOnDiskIsDeliveredAndTheStateCarriesOn() throws Exception {
    try (Influxd influxd = new Influxd(folder);
        Mosquitto broker = new Mosquitto(folder);
        FaultyProxy toInflux = new FaultyProxy(influxd.port());
        FaultyProxy toBroker = new FaultyProxy(broker.port());
        SerialField field = new SerialField(folder);
        GatewayProcess gateway =
            new GatewayProcess(
                folder,
                field.port(),
                """
            influx: {url: '%s'}
            mqtt: {url: '%s'}
            control: {policy: fixed, interval: 500ms, retry: 500ms}
            alerts: {battery-low: 2.4V}
            """
                    .formatted(toInflux.url("http"), toBroker.url("tcp")),
                "")) {
      Set<Integer> published = ConcurrentHashMap.newKeySet();
      broker.subscribe(
          "dormouse/load/node/+/reading",
          message -> published.add(message.json().get("value").asInt()));
      Queue<Message> alerts = broker.subscribe("dormouse/load/alert");
      String rollout = setTheScene(field, gateway.awaitRadio());

      killRepeatedly(field, gateway, toInflux, toBroker);
      field.run(() -> sending = false);
      assertThat(recordings).isNotEmpty();
      // A replay that was believed would be stored by the time this last reading is.
      field.run(() -> field.crowd().node(NODES).read(-1, false));
      gateway.child().awaitUntil(() -> published.contains(-1));

      assertThat(gateway.get("/api/rollouts").findValuesAsText("id")).contains(rollout);
      assertThat(gateway.get("/api/nodes/0001").at("/desired/duty_percent").asDouble())
          .isEqualTo(7);
      // A sink gets its readings in order, so this one comes after all the others.
      gateway
          .child()
          .awaitUntil(
              () ->
                  !influxd
                      .query("dormouse", "SELECT value FROM reading WHERE value = -1")
                      .isEmpty());
      gateway.child().awaitUntil(() -> published.containsAll(onDisk));
      List<Integer> stored =
          influxd.query("dormouse", "SELECT value FROM reading").stream()
              .map(row -> ((Double) row.get("value")).intValue())
              .toList();
      assertThat(new HashSet<>(stored))
          .as("once each")
          .hasSameSizeAs(stored)
          .matches(set -> set.containsAll(onDisk));
      assertThat(
              alerts.stream()
                  .map(Message::json)
                  .filter(alert -> alert.get("kind").asText().equals("battery-low"))
                  .map(alert -> alert.get("entry_id"))
                  .distinct())
          .hasSize(1);
    }
    System.out.printf(
        "%d kills: %,d readings were on disk; the oldest that was not had been sent %d ms before%n",
        KILLS, onDisk.size(), longestOffDisk.toMillis());
  }

  private void killRepeatedly(
      SerialField field, GatewayProcess gateway, FaultyProxy toInflux, FaultyProxy toBroker)
      throws IOException, InterruptedException {
    for (int kill = 1; kill <= KILLS; kill++) {
      // In turn, each server loses its answers, so that the kill finds a backlog half sent.
      toInflux.set(kill % 3 == 1 ? new Fault.Deaf() : Fault.NONE);
      toBroker.set(kill % 3 == 2 ? new Fault.Deaf() : Fault.NONE);
      awaitNewReadingsOnDisk(gateway, kill);
      Thread.sleep(1000 + random.nextInt(2000));
      killAndLook(field, gateway);
      toInflux.set(Fault.NONE);
      toBroker.set(Fault.NONE);
      gateway.start();
      if (kill % 5 == 0) {
        Thread.sleep(random.nextInt(1500));
        gateway.close();
        gateway.start();
      }
      gateway.awaitRadio();
      sending = true;
      field.run(() -> recordings.values().forEach(Runnable::run));
    }
  }

  /** The answer to a change comes once that and all before it are on disk. */
  private static void awaitNewReadingsOnDisk(GatewayProcess gateway, int kill) {
    gateway.await("/api/status", "/counters/readings", heard -> heard.asInt() > 0);
    gateway.call("PUT", "/api/nodes/0003/name", "{\"name\": \"run-" + kill + "\"}");
  }

  /** Starts the load, and leaves an alert, a pending setting and a rollout. Returns its id. */
  private String setTheScene(SerialField field, GatewayProcess gateway) {
    field.run(
        () -> {
          IntStream.rangeClosed(1, NODES)
              .forEach(node -> field.crowd().node(node, Duration.ofSeconds(2)).start());
          field.crowd().node(WEAK_NODE).setVolts(2.3);
          field.scheduler().every(Duration.ofMillis(2), () -> sendOne(field));
        });
    gateway.child().awaitUntil(() -> gateway.get("/api/alerts").toString().contains("battery-low"));
    gateway
        .child()
        .awaitUntil(
            () ->
                gateway.get("/api/nodes").findValues("confirmed").stream()
                        .filter(node -> node.has("duty_percent"))
                        .count()
                    == NODES);
    field.run(() -> field.crowd().node(DEAF_NODE).setDeaf(true));
    gateway.call("PUT", "/api/nodes/0001/settings", "{\"duty_percent\": 7}");
    return gateway
        .call(
            "POST",
            "/api/rollouts",
            "{\"settings\": {\"contention_window\": 31}, \"soak_s\": 3600}")
        .get("id")
        .asText();
  }

  private void sendOne(SerialField field) {
    if (sending) {
      int value = sentAtNanos.size();
      Crowd.Member node = field.crowd().node(1 + value % NODES);
      sentAtNanos.put(value, System.nanoTime());
      node.read(value, false);
      if (value % 500 == 0) {
        recordings.put(value, node.recording());
      }
    }
  }

  private void killAndLook(SerialField field, GatewayProcess gateway) throws IOException {
    long killedAtNanos = System.nanoTime();
    gateway.close();
    // On the field's thread, so that no reading is recorded after the recordings are sifted.
    field.run(() -> sending = false);
    int before = onDisk.size();
    onDisk.addAll(gateway.readingsOnDisk());
    assertThat(onDisk).hasSizeGreaterThan(before);
    Long firstMissing = sentAtNanos.get(Collections.max(onDisk) + 1);
    if (firstMissing != null) {
      longestOffDisk =
          Durations.max(longestOffDisk, Duration.ofNanos(killedAtNanos - firstMissing));
    }
    recordings.keySet().retainAll(onDisk);
  }
}
