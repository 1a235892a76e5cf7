package io.dormouse.acceptance.bench;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.gateway.journal.Entry;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;

/** What nodes give a store to keep, grouped into the commits that the journal makes. */
record StoreLoad(String name, List<Commit> commits) {
  private static final Instant START = Instant.parse("2026-01-01T00:00:00Z");
  private static final Duration FLOOD_APART = Duration.ofNanos(20_000);
  private static final long FIRST_ADDRESS = 0x0013A20040000000L;
  private static final List<String> COUNTS =
      List.of("rssi_dbm", "hops", "settings_version", "schedules", "retries", "contention_window");
  private static final List<String> MEASUREMENTS =
      List.of(
          "battery_v",
          "battery_percent",
          "duty_percent",
          "latency_p95_s",
          "interval_s",
          "receive_s",
          "transmit_s",
          "idle_s");

  /** Entries, and the replay counters of the frames that brought them. */
  record Commit(List<Entry> entries, Map<String, String> counters) {}

  /** For three hours, 200 nodes give a reading and a report a minute. A commit holds a second. */
  static StoreLoad trickle() {
    return of("trickle", 200, 36_000, Duration.ofMillis(300), 3, StoreLoad::report, true);
  }

  /** 10,000 nodes give 50,000 readings a second. A commit holds about 512 KB. */
  static StoreLoad signedFlood() {
    return of("signed flood", 10_000, 520_000, FLOOD_APART, 13_000, random -> Map.of(), true);
  }

  /** The same from stock nodes, which have no counters, and whose every frame makes a report. */
  static StoreLoad stockFlood() {
    return of(
        "stock flood",
        10_000,
        320_000,
        FLOOD_APART,
        8000,
        random -> Map.of("rssi_dbm", random.nextInt(60)),
        false);
  }

  long entries() {
    return commits.stream().mapToLong(commit -> commit.entries.size()).sum();
  }

  private static StoreLoad of(
      String name,
      int nodes,
      int frames,
      Duration apart,
      int framesACommit,
      Function<Random, Map<String, Object>> reports,
      boolean signed) {
    Random random = new Random(1);
    List<NodeId> fleet = new ArrayList<>();
    IntStream.range(0, nodes).forEach(n -> fleet.add(NodeId.ofExtended(FIRST_ADDRESS + n)));
    Collections.shuffle(fleet, random);
    List<Commit> commits = new ArrayList<>();
    for (int frame = 0; frame < frames; frame++) {
      if (frame % framesACommit == 0) {
        commits.add(new Commit(new ArrayList<>(), new HashMap<>()));
      }
      Commit commit = commits.get(commits.size() - 1);
      NodeId node = fleet.get(frame % nodes);
      Instant time = START.plus(apart.multipliedBy(frame));
      Map<String, Object> value = Map.of("value", random.nextInt(4000) / 100.0);
      commit.entries.add(
          new Entry(Entry.Kind.READING, time, node, Map.of("channel", "adc1"), value, false));
      Map<String, Object> report = reports.apply(random);
      if (!report.isEmpty()) {
        commit.entries.add(new Entry(Entry.Kind.NODE_REPORT, time, node, Map.of(), report, false));
      }
      if (signed) {
        commit.counters.put("field/counters/" + node, HexFormat.of().toHexDigits(frame).repeat(4));
      }
    }
    return new StoreLoad(name, commits);
  }

  private static Map<String, Object> report(Random random) {
    Map<String, Object> fields = new HashMap<>();
    COUNTS.forEach(name -> fields.put(name, random.nextInt(60)));
    MEASUREMENTS.forEach(name -> fields.put(name, random.nextInt(60_000) / 1000.0));
    fields.put("parent", "0000");
    return fields;
  }
}
