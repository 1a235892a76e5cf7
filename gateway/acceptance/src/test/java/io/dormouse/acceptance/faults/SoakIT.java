package io.dormouse.acceptance.faults;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.dormouse.acceptance.load.FakeClock;
import io.dormouse.acceptance.load.GatewayProcess;
import io.dormouse.acceptance.load.SerialField;
import io.dormouse.acceptance.load.SmallDisk;
import io.dormouse.testbed.FaultyProxy;
import io.dormouse.testbed.FaultyProxy.Fault;
import io.dormouse.testbed.Influxd;
import io.dormouse.testbed.Mosquitto;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Mixes kills, clock steps, outages, false answers and a full disk, in a seeded order. {@code
 * -Dsoak.rounds=200} makes it a long run, and {@code -Dsoak.seed} another one.
 */
class SoakIT {
  private static final int ROUNDS = Integer.getInteger("soak.rounds", 25);
  private static final int NODES = 10;
  private static final int READINGS_A_ROUND = 40;
  private static final List<Duration> STEPS =
      List.of(
          Duration.ofSeconds(10),
          Duration.ofHours(3),
          Duration.ofDays(30),
          Duration.ofDays(-5),
          Duration.ofDays(-20_000));
  private static final List<Fault> OUTAGES =
      List.of(new Fault.Down(), new Fault.Deaf(), new Fault.Deaf(), new Fault.Hang());

  @TempDir Path folder;
  private final Random random = new Random(Long.getLong("soak.seed", 12));
  private final Set<Integer> onDisk = new HashSet<>();
  private final Set<Integer> promised = new HashSet<>();
  private final Map<Integer, Set<String>> entryIdsByValue = new ConcurrentHashMap<>();
  private final Map<Event, Integer> counts = new EnumMap<>(Event.class);
  private FakeClock clock;
  private SmallDisk disk;
  private SerialField field;
  private FaultyProxy toInflux;
  private FaultyProxy toBroker;
  private GatewayProcess gateway;
  private Duration furthest = Duration.ZERO;
  private int sent;
  private int sentBeforeThisRun;

  private enum Event {
    KILL,
    CLOCK_STEP,
    OUTAGE,
    FALSE_ANSWER,
    FULL_DISK
  }

  @Test
  void nothingThatWasOnDiskIsLostAndNothingCountsTwice() throws Exception {
    clock = new FakeClock(folder);
    try (SmallDisk small = new SmallDisk(folder.resolve("data"), 40);
        Influxd influxd = new Influxd(folder);
        Mosquitto broker = new Mosquitto(folder);
        FaultyProxy influxProxy = new FaultyProxy(influxd.port());
        FaultyProxy brokerProxy = new FaultyProxy(broker.port());
        SerialField serial = new SerialField(folder)) {
      disk = small;
      toInflux = influxProxy;
      toBroker = brokerProxy;
      field = serial;
      broker.subscribe("dormouse/load/node/+/reading", message -> notePublished(message.json()));
      try (GatewayProcess process = start()) {
        gateway = process.awaitRadio();
        List<Event> events = new ArrayList<>();
        IntStream.range(0, ROUNDS)
            .forEach(round -> events.add(Event.values()[round % Event.values().length]));
        Collections.shuffle(events, random);
        for (Event event : events) {
          round(event);
        }
        recover();
        verify(influxd);
      }
    }
  }

  private GatewayProcess start() {
    String settings =
        """
        influx: {url: '%s', timeout: 2s}
        mqtt: {url: '%s', timeout: 5s}
        journal: {max-size: 32MB}
        """;
    return new GatewayProcess(
        folder,
        field.port(),
        settings.formatted(toInflux.url("http"), toBroker.url("tcp")),
        clock.environment());
  }

  /** Each fault lasts for a random number of rounds, so that they overlap in every way. */
  private void round(Event event) throws IOException, InterruptedException {
    counts.merge(event, 1, Integer::sum);
    for (Runnable repair :
        List.<Runnable>of(
            () -> toInflux.set(Fault.NONE),
            () -> toBroker.set(Fault.NONE),
            this::repairDisk,
            () -> clock.set(furthest))) {
      if (random.nextInt(3) == 0) {
        repair.run();
      }
    }
    send(READINGS_A_ROUND / 2);
    if (sent / READINGS_A_ROUND % 3 == 0) {
      askForAPromise();
    }
    switch (event) {
      case KILL -> killAndStart(random.nextBoolean() ? oneOf(STEPS) : Duration.ZERO);
      case CLOCK_STEP -> step(oneOf(STEPS));
      case OUTAGE -> List.of(toInflux, toBroker).forEach(proxy -> proxy.set(oneOf(OUTAGES)));
      case FALSE_ANSWER ->
          toInflux.set(new Fault.Answer(oneOf(List.of(200, 302, 400, 403, 500)), ""));
      case FULL_DISK -> fillDisk();
    }
    send(READINGS_A_ROUND / 2);
    // Not a wait for anything: it moves the next fault about within the commits and requests.
    Thread.sleep(random.nextInt(1000));
  }

  /**
   * A change is answered with 200 only once all before it is on disk. That is a witness which does
   * not depend on what the journal's own recovery finds.
   */
  private void askForAPromise() {
    String name = "{\"name\": \"after " + sent + "\"}";
    if (gateway.send("PUT", "/api/nodes/0001/name", name).statusCode() == 200) {
      IntStream.range(sentBeforeThisRun, sent).forEach(promised::add);
    }
  }

  /** The journal overwrites its files in place, which a copy-on-write file system refuses too. */
  private void fillDisk() {
    disk.keepFull();
    gateway.refuseWrites(random.nextBoolean());
  }

  private void repairDisk() {
    disk.free();
    gateway.refuseWrites(false);
  }

  /** A step forward stays. One back is repaired like any fault, since sinks wait for that. */
  private void step(Duration by) {
    clock.set(furthest.plus(by));
    furthest = by.isNegative() ? furthest : furthest.plus(by);
  }

  private void send(int count) {
    int heard = gateway.get("/api/status").at("/counters/readings").asInt() + count;
    int from = sent;
    sent += count;
    field.run(
        () ->
            IntStream.range(from, sent)
                .forEach(
                    value -> field.crowd().node(1 + value % NODES).read(value, value % 17 == 0)));
    gateway.await("/api/status", "/counters/readings", readings -> readings.asInt() >= heard);
  }

  private void killAndStart(Duration step) throws IOException {
    gateway.close();
    onDisk.addAll(gateway.readingsOnDisk());
    assertThat(onDisk).as("found after the kill").containsAll(promised);
    sentBeforeThisRun = sent;
    step(step);
    // A gateway whose reserve is spent does not start on a full disk.
    disk.free();
    gateway.start();
    gateway.awaitRadio();
  }

  /** No run has seen a later time than this one does, so the clock is believed at once. */
  private void recover() throws IOException {
    toInflux.set(Fault.NONE);
    toBroker.set(Fault.NONE);
    killAndStart(Duration.ofMinutes(5));
    gateway.await(
        "/api/status",
        "/sinks",
        sinks -> sinks.findValues("backlog").stream().allMatch(n -> n.asInt() == 0));
    gateway.child().awaitUntil(() -> entryIdsByValue.keySet().containsAll(onDisk));
  }

  private void verify(Influxd influxd) {
    List<Integer> stored =
        influxd
            .query("dormouse", "SELECT value FROM reading WHERE time < '2200-01-01T00:00:00Z'")
            .stream()
            .map(row -> ((Double) row.get("value")).intValue())
            .toList();
    Set<Integer> lost = new TreeSet<>(onDisk);
    Set<Integer> seen = new HashSet<>();
    assertThat(stored.stream().filter(value -> !seen.add(value)))
        .as("doubled in InfluxDB")
        .isEmpty();
    lost.removeAll(seen);
    assertThat(lost).as("lost on the way to InfluxDB").isEmpty();
    assertThat(entryIdsByValue)
        .allSatisfy((value, ids) -> assertThat(ids).as("ids of %d", value).hasSize(1));
    assertThat(Set.copyOf(entryIdsByValue.values()))
        .as("an id for each")
        .hasSize(entryIdsByValue.size());
    assertThat(gateway.dataDirectory().resolve("set-aside.jsonl")).doesNotExist();
    assertThat(onDisk).hasSizeGreaterThan(sent / 2);
    assertThat(promised).isNotEmpty();
    System.out.printf(
        "soak of %s: %,d readings sent, %,d promised, %,d on disk, %,d in InfluxDB, %,d on MQTT%n",
        counts, sent, promised.size(), onDisk.size(), stored.size(), entryIdsByValue.size());
  }

  private void notePublished(JsonNode reading) {
    entryIdsByValue
        .computeIfAbsent(reading.get("value").asInt(), value -> ConcurrentHashMap.newKeySet())
        .add(reading.get("entry_id").asText());
  }

  private <T> T oneOf(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
