package io.dormouse.acceptance.bench;

import static io.dormouse.acceptance.bench.Benchmark.print;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.dormouse.acceptance.bench.ModelStore.Mechanism;
import io.dormouse.config.settings.Settings;
import io.dormouse.gateway.journal.Journal;
import io.dormouse.radio.DurableMap;
import io.dormouse.radio.time.VirtualScheduler;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/** Compares the journal with plain SQLite, and measures what each of its mechanisms gains. */
final class Stores {
  static final String DATABASE = "journal.db";

  private static final String MODEL = "a model of the journal";
  private static final int STRETCHES = 20;
  private static final List<Integer> PAGE_BYTES = List.of(512, 2048, 4096);
  private static final Set<Mechanism> IN_THE_JOURNAL =
      EnumSet.complementOf(EnumSet.of(Mechanism.STATE_LOG));

  private Stores() {}

  /** Keeps commits durably. */
  interface Store extends AutoCloseable {
    void commit(StoreLoad.Commit commit) throws SQLException, IOException;

    @Override
    void close() throws SQLException, IOException;
  }

  @FunctionalInterface
  private interface Opener {
    Store open(Path folder) throws SQLException, IOException;
  }

  /** For each entry: over the whole load, and in the worst of its stretches. */
  private record Figure(double mean, double worst) {
    static Figure of(double[] totals, long entries) {
      double worst =
          IntStream.range(0, STRETCHES)
              .mapToDouble(i -> totals[i + 1] - totals[i])
              .max()
              .orElseThrow();
      return new Figure((totals[STRETCHES] - totals[0]) / entries, worst * STRETCHES / entries);
    }

    Figure orBetter(Figure other) {
      return mean <= other.mean ? this : other;
    }
  }

  private record Cost(Figure cpuMicros, Figure writtenBytes, double sizeBytes) {
    Cost orBetter(Cost other) {
      return new Cost(
          cpuMicros.orBetter(other.cpuMicros),
          writtenBytes.orBetter(other.writtenBytes),
          Math.min(sizeBytes, other.sizeBytes));
    }
  }

  static void run(Path folder) throws SQLException, IOException {
    compare(folder, StoreLoad.stockFlood(), 3);
    compare(folder, StoreLoad.signedFlood(), 3);
    compare(folder, StoreLoad.trickle(), 1);
  }

  /**
   * The stores take turns, so that a busy spell of the machine hits them alike. Each measure is the
   * best of all rounds and page sizes.
   */
  private static void compare(Path folder, StoreLoad load, int rounds)
      throws SQLException, IOException {
    Map<String, Set<Mechanism>> models = models();
    Map<String, Cost> costs = new LinkedHashMap<>();
    for (int round = 0; round < rounds; round++) {
      for (int pageBytes : PAGE_BYTES) {
        for (Map.Entry<String, Set<Mechanism>> model : models.entrySet()) {
          Opener opener = in -> new ModelStore(in, model.getValue(), pageBytes);
          costs.merge(model.getKey(), measure(folder, load, opener), Cost::orBetter);
        }
      }
      costs.merge("the journal itself", measure(folder, load, Stores::journal), Cost::orBetter);
    }
    print(load.name() + ", for each entry", "CPU us (worst), bytes written (worst), bytes kept");
    costs.forEach((store, cost) -> show(store, cost, requireNonNull(costs.get(MODEL))));
  }

  private static Map<String, Set<Mechanism>> models() {
    Map<String, Set<Mechanism>> models = new LinkedHashMap<>();
    models.put(MODEL, IN_THE_JOURNAL);
    for (Mechanism mechanism : Mechanism.values()) {
      Set<Mechanism> changed = EnumSet.copyOf(IN_THE_JOURNAL);
      boolean had = changed.remove(mechanism);
      if (!had) {
        changed.add(mechanism);
      }
      models.put((had ? "  without " : "  with ") + mechanism, changed);
    }
    models.put("plain SQLite", EnumSet.of(Mechanism.PACKING, Mechanism.NAME_TABLE));
    return models;
  }

  private static Cost measure(Path parent, StoreLoad load, Opener opener)
      throws SQLException, IOException {
    Path folder = Files.createTempDirectory(parent, "store");
    double[] cpuMicros = new double[STRETCHES + 1];
    double[] writtenBytes = new double[STRETCHES + 1];
    int length = load.commits().size() / STRETCHES;
    try (Store store = opener.open(folder)) {
      for (int i = 0; i <= STRETCHES; i++) {
        for (StoreLoad.Commit commit :
            load.commits().subList(Math.max(0, i - 1) * length, i * length)) {
          store.commit(commit);
        }
        cpuMicros[i] = cpuOfAllThreadsNanos() / 1e3;
        writtenBytes[i] = (double) Usage.of(ProcessHandle.current().pid()).writtenBytes();
      }
    }
    long entries = load.entries();
    double sizeBytes = (double) bytesInUse(folder.resolve(DATABASE)) / entries;
    Benchmark.delete(folder);
    return new Cost(Figure.of(cpuMicros, entries), Figure.of(writtenBytes, entries), sizeBytes);
  }

  private static Store journal(Path folder) throws IOException {
    VirtualScheduler loop = new VirtualScheduler();
    Journal journal =
        Journal.open(folder, Settings.parse("radios: [{type: simulated}]").journal(), loop);
    DurableMap counters = journal.state("field");
    // The reserve for a full disk is written once in a gateway's life, and is left out.
    await().until(() -> journal.vitals().bytes() > 8 << 20);
    return new Store() {
      @Override
      public void commit(StoreLoad.Commit commit) {
        commit.entries().forEach(journal::append);
        commit.counters().forEach(counters::put);
        loop.advance(Duration.ZERO);
        assertThat(journal.flush()).isTrue();
      }

      @Override
      public void close() {
        journal.close();
      }
    };
  }

  /** In the kernel too, but without the JVM's compiler and collector. */
  private static long cpuOfAllThreadsNanos() {
    ThreadMXBean threads = ManagementFactory.getThreadMXBean();
    return Arrays.stream(threads.getAllThreadIds()).map(threads::getThreadCpuTime).sum();
  }

  private static long bytesInUse(Path database) throws SQLException {
    try (Connection sql = DriverManager.getConnection("jdbc:sqlite:" + database);
        Statement statement = sql.createStatement();
        ResultSet row =
            statement.executeQuery(
                "SELECT (page_count - freelist_count) * page_size"
                    + " FROM pragma_page_count, pragma_freelist_count, pragma_page_size")) {
      row.next();
      return row.getLong(1);
    }
  }

  private static void show(String store, Cost cost, Cost base) {
    print(
        "  " + store,
        "%5.1f (%5.1f) %.2fx  %5.0f (%5.0f) %.2fx  %3.0f %.2fx",
        cost.cpuMicros.mean,
        cost.cpuMicros.worst,
        cost.cpuMicros.mean / base.cpuMicros.mean,
        cost.writtenBytes.mean,
        cost.writtenBytes.worst,
        cost.writtenBytes.mean / base.writtenBytes.mean,
        cost.sizeBytes,
        cost.sizeBytes / base.sizeBytes);
  }
}
