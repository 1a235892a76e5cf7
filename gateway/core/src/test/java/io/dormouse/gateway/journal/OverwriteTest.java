package io.dormouse.gateway.journal;

import static io.dormouse.gateway.journal.JournalRig.drain;
import static io.dormouse.gateway.journal.JournalRig.range;
import static io.dormouse.gateway.journal.JournalRig.values;
import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.radio.DurableMap;
import io.dormouse.radio.time.VirtualScheduler;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Overwrites a journal at seeded places. {@code -Ddormouse.fuzz} multiplies their number. */
class OverwriteTest {
  private static final String SETTINGS = "max-size: 8MB";
  private static final int READINGS = 20_000;
  private static final int KEYS = 1000;
  private static final int BYTES = 6000;
  private static final int MOST_IN_A_ROW_OF_THE_LOG = 70;
  private static final int MOST_IN_A_CHUNK = 230;
  private static final Map<String, String> DESIRED = new HashMap<>();
  private static final List<Page> PAGES = new ArrayList<>();

  @TempDir static Path sound;
  @TempDir Path folder;

  /** As SQLite's own statistics describe it. */
  private record Page(int number, String table, boolean interior, int rows) {}

  @BeforeAll
  static void fillAJournal() {
    try (JournalRig rig = new JournalRig(sound, SETTINGS)) {
      rig.cursor("sink");
      DurableMap desired = rig.journal.state("desired");
      range(0, 2 * KEYS).forEach(key -> desired.put("node " + key, "outdated"));
      for (int round = 0; round < 20; round++) {
        rig.readings(READINGS / 20, Duration.ofSeconds(1));
        rig.tidy();
      }
      range(0, KEYS).forEach(key -> DESIRED.put("node " + key, key + " %"));
      DESIRED.forEach(desired::put);
      range(KEYS, 2 * KEYS).forEach(key -> desired.remove("node " + key));
    }
    try (Sql sql = Sql.writing(sound.resolve("journal.db"))) {
      sql.forEach(
          "SELECT pageno, name, pagetype = 'internal', iif(pagetype = 'overflow', 1, ncell) FROM dbstat",
          row ->
              PAGES.add(
                  new Page(row.getInt(1), row.getString(2), row.getBoolean(3), row.getInt(4))));
    }
  }

  static Stream<List<Integer>> places() {
    Random random = new Random(12);
    int length = (int) sound.resolve("journal.db").toFile().length() - BYTES;
    Stream<List<Integer>> interior =
        PAGES.stream()
            .filter(Page::interior)
            .map(
                page ->
                    List.of(
                        Math.max(
                            0, page.number * Database.PAGE_BYTES - 1 - random.nextInt(BYTES))));
    Stream<List<Integer>> anywhere =
        IntStream.range(0, 12 * Integer.getInteger("dormouse.fuzz", 1))
            .mapToObj(i -> random.ints(i % 3 == 0 ? 8 : 1, 0, length).boxed().toList());
    return Stream.of(Stream.of(List.of(0), List.of(60), List.of(1500)), interior, anywhere)
        .flatMap(places -> places);
  }

  @ParameterizedTest
  @MethodSource("places")
  void damageCostsOnlyTheRowsOnThePagesThatItTouches(List<Integer> places) throws IOException {
    JournalRig.copyFiles(sound, folder);
    Random random = new Random(places.hashCode());
    for (int place : places) {
      byte[] garbage = new byte[BYTES];
      if (random.nextBoolean()) {
        random.nextBytes(garbage);
      }
      JournalRig.overwrite(folder.resolve("journal.db"), place, garbage);
    }
    try (JournalRig rig =
        new JournalRig(
            folder,
            SETTINGS,
            new VirtualScheduler(new VirtualScheduler().now().plusSeconds(READINGS)))) {
      Map<String, String> desired = rig.journal.state("desired").load();
      Cursor cursor = rig.cursor("sink");
      List<Entry> received = new ArrayList<>();
      rig.despiteOneSalvage(() -> drain(cursor, received));
      rig.tidy();
      List<Entry> history = rig.despiteOneSalvage(rig::history);

      int inLog = rowsTouched(places, "telemetry_log") * MOST_IN_A_ROW_OF_THE_LOG;
      assertSoundButFor(inLog, received);
      assertSoundButFor(inLog + rowsTouched(places, "chunk") * MOST_IN_A_CHUNK, history);
      assertThat(DESIRED.entrySet().containsAll(desired.entrySet()))
          .as("none is outdated")
          .isTrue();
      assertThat(desired.size()).isGreaterThanOrEqualTo(KEYS - rowsTouched(places, "state"));
      if (received.size() < READINGS || history.size() < READINGS || desired.size() < KEYS) {
        assertThat(rig.journal.vitals().problem()).contains("journal.db.corrupt-1");
      }
    }
  }

  private static void assertSoundButFor(int missing, List<Entry> entries) {
    assertThat(entries.size()).isGreaterThanOrEqualTo(READINGS - missing);
    assertThat(values(entries)).isSorted().doesNotHaveDuplicates();
    assertThat(entries).allMatch(entry -> entry.tags().equals(Map.of("channel", "adc1")));
  }

  /** Only the state has rows on its interior pages. */
  private static int rowsTouched(List<Integer> places, String table) {
    return PAGES.stream()
        .filter(page -> page.table.equals(table) && (!page.interior || table.equals("state")))
        .filter(
            page ->
                places.stream()
                    .anyMatch(
                        place ->
                            place < page.number * Database.PAGE_BYTES
                                && place + BYTES > (page.number - 1) * Database.PAGE_BYTES))
        .mapToInt(Page::rows)
        .sum();
  }
}
