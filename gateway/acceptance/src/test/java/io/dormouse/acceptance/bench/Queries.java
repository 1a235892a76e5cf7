package io.dormouse.acceptance.bench;

import static io.dormouse.acceptance.bench.Benchmark.print;
import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.config.settings.JournalSettings;
import io.dormouse.config.settings.Settings;
import io.dormouse.gateway.journal.Entry;
import io.dormouse.gateway.journal.History;
import io.dormouse.gateway.journal.History.Query;
import io.dormouse.gateway.journal.Journal;
import io.dormouse.radio.time.VirtualScheduler;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** Times the console's questions on a journal that 20,000 nodes have filled to its limit. */
final class Queries {
  private static final int NODES = 20_000;
  private static final int ROUNDS = 400;

  private Queries() {}

  static void run(Path folder) {
    JournalSettings settings = Settings.parse("radios: [{type: simulated}]").journal();
    VirtualScheduler clock = new VirtualScheduler();
    Instant start = clock.now();
    try (Journal journal = Journal.open(folder, settings, clock)) {
      for (int round = 0; round < ROUNDS; round++) {
        for (int node = 1; node <= NODES; node++) {
          journal.append(
              new Entry(
                  Entry.Kind.READING,
                  clock.now(),
                  NodeId.ofShort(node),
                  Map.of("channel", "adc1"),
                  Map.of("value", round / 7.0),
                  false));
        }
        clock.advance(Duration.ofMinutes(1));
      }
    }
    long openedAt = System.nanoTime();
    try (Journal journal = Journal.open(folder, settings, clock)) {
      print(
          "open a journal of %d MB".formatted(journal.vitals().bytes() / 1_000_000),
          "%.0f ms",
          (System.nanoTime() - openedAt) / 1e6);
      History history = journal.history();
      time(
          "one node's whole history as a plot",
          node ->
              history
                  .series(Query.of(Entry.Kind.READING, node).between(start, clock.now()), 200)
                  .get("adc1"));
      time(
          "one node's newest 20 readings",
          node -> history.newest(Query.of(Entry.Kind.READING, node), 20));
      time(
          "the newest 100 readings of all",
          node -> history.newest(Query.of(Entry.Kind.READING, null), 100));
    }
  }

  private static void time(String measure, Function<NodeId, List<?>> query) {
    double[] millis = new double[21];
    for (int i = 0; i < millis.length; i++) {
      long start = System.nanoTime();
      assertThat(query.apply(NodeId.ofShort(1 + 900 * i))).isNotEmpty();
      millis[i] = (System.nanoTime() - start) / 1e6;
    }
    Arrays.sort(millis);
    print(measure, "median %.0f ms", millis[millis.length / 2]);
  }
}
