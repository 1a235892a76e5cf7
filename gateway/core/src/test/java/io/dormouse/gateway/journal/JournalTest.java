package io.dormouse.gateway.journal;

import static io.dormouse.gateway.journal.JournalRig.drain;
import static io.dormouse.gateway.journal.JournalRig.patiently;
import static io.dormouse.gateway.journal.JournalRig.range;
import static io.dormouse.gateway.journal.JournalRig.values;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.radio.DurableMap;
import io.dormouse.radio.time.VirtualScheduler;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class JournalTest {
  @TempDir Path folder;
  private JournalRig rig;

  @BeforeEach
  void open() {
    rig = new JournalRig(folder.resolve("data ?#%"), "max-size: 8MB");
  }

  @AfterEach
  void close() {
    rig.close();
  }

  @Test
  void everyTypeOfValueComesBackAsItWentIn() {
    rig.cursor("sink");
    Map<String, Object> fields =
        Map.of(
            "whole",
            3.0,
            "real",
            -2.5e-300,
            "long",
            Long.MIN_VALUE,
            "flag",
            true,
            "text",
            "Zürich \uD83D\uDC2D\n",
            "nested",
            Map.of("list", List.of(1L, "two", Map.of())),
            "negative zero",
            -0.0);
    Entry entry =
        new Entry(
            Entry.Kind.DECISION,
            rig.loop.now(),
            NodeId.ofExtended(-2),
            Map.of("a", "", "b", "c"),
            fields,
            false);
    rig.journal.append(entry);
    rig.reopen();

    assertThat(drain(rig.cursor("sink"))).containsExactly(entry);
  }

  @Test
  void namesBeyondTheDictionaryAreStillKept() {
    rig.cursor("sink");
    Map<String, Object> fields = new HashMap<>();
    range(0, 5000).forEach(i -> fields.put("field " + i, true));
    rig.journal.append(new Entry(Entry.Kind.AUDIT, rig.loop.now(), null, Map.of(), fields, false));
    rig.reopen();

    assertThat(drain(rig.cursor("sink")).get(0).fields()).isEqualTo(fields);
  }

  @Test
  void entriesOfOneInstantGetTimesThatAreUniqueAndTheSameOnReplay() {
    Cursor cursor = rig.cursor("sink");
    rig.readings(500);
    List<Entry> first = cursor.next(500).entries();
    rig.reopen();

    assertThat(first).extracting(Entry::time).doesNotHaveDuplicates();
    assertThat(drain(rig.cursor("sink"))).isEqualTo(first);
  }

  @Test
  void eachSinkGoesOnFromWhatItAcknowledged() {
    Cursor quick = rig.cursor("quick");
    rig.cursor("away");
    rig.readings(30_000);
    assertThat(values(drain(quick))).isEqualTo(range(0, 30_000));
    rig.readings(10);
    rig.reopen();

    assertThat(values(drain(rig.cursor("quick")))).isEqualTo(range(30_000, 30_010));
    assertThat(values(drain(rig.cursor("away")))).isEqualTo(range(0, 30_010));
    assertThat(drain(rig.cursor("new"))).isEmpty();
  }

  @Test
  void anAlertOvertakesABacklog() {
    Cursor cursor = rig.cursor("sink");
    rig.readings(5000);
    rig.loop.advance(Duration.ofMinutes(5));
    cursor.acknowledge(cursor.next(100));
    rig.journal.append(Samples.alert(rig.loop.now(), "low"));
    rig.endTask();

    assertThat(cursor.backlog()).isEqualTo(4901);
    assertThat(cursor.lag()).isCloseTo(Duration.ofMinutes(5), Duration.ofMillis(1));
    assertThat(cursor.next(100).entries())
        .extracting(Entry::kind)
        .containsExactly(Entry.Kind.ALERT);
  }

  @Test
  void aTaskIsCommittedWholeOrNotAtAll() throws IOException {
    rig.cursor("sink");
    DurableMap counters = rig.journal.state("counters");
    rig.readings(1);
    counters.put("frame", "1");
    rig.journal.flush();
    rig.journal.append(Samples.reading(rig.loop.now(), 1, 1));
    counters.put("frame", "2");
    // Another sink's arrival forces a commit in the middle of the task.
    rig.cursor("other");
    patiently()
        .until(() -> copy(journal -> journal.state(SinkPlaces.MAP).load().containsKey("other")));

    assertThat(this.<Object>copy(journal -> journal.state("counters").load()))
        .isEqualTo(Map.of("frame", "1"));
    assertThat(
            this.<Object>copy(
                journal -> values(drain(journal.cursor("sink", kind -> true, Duration.ZERO)))))
        .isEqualTo(List.of(0));
  }

  @Test
  void anEntryReachesTheDiskUnasked() {
    rig.readings(1);
    History.Query all = History.Query.of(Entry.Kind.READING, null);

    patiently().until(() -> copy(journal -> journal.history().newest(all, 5).size()) == 1);
  }

  @Test
  void durableMapsKeepTheLastWriteToEachKey() {
    Map<String, String> expected = new HashMap<>();
    Random random = new Random(1);
    for (int i = 0; i < 40_000; i++) {
      String key = "node " + random.nextInt(3000);
      if (random.nextInt(5) == 0) {
        expected.remove(key);
        rig.journal.state("a").remove(key);
      } else {
        expected.put(key, "value " + i);
        rig.journal.state("a").put(key, "value " + i);
      }
      if (i % 2000 == 0) {
        rig.journal.flush();
      }
    }
    rig.journal.state("b").put("node 1", "Zürich \0 \uD83D\uDC2D");

    assertThat(rig.journal.state("a").load()).isEqualTo(expected);
    rig.reopen();
    assertThat(rig.journal.state("a").load()).isEqualTo(expected);
    assertThat(rig.journal.state("b").load()).isEqualTo(Map.of("node 1", "Zürich \0 \uD83D\uDC2D"));
  }

  @Test
  void whenDurableRunsOnceTheWriteIsOnDisk() {
    DurableMap counters = rig.journal.state("counters");
    List<Map<String, String>> seen = new ArrayList<>();
    counters.put("downlink", "64");
    counters.whenDurable(() -> seen.add(copy(journal -> journal.state("counters").load())));
    patiently()
        .pollInSameThread()
        .until(
            () -> {
              rig.loop.advance(Duration.ofMillis(10));
              return !seen.isEmpty();
            });

    assertThat(seen).containsExactly(Map.of("downlink", "64"));
  }

  @Test
  void onlyTheLatestStateOfANodeIsSentAndNoneIsStored() {
    Cursor cursor = rig.cursor("sink");
    for (long i = 0; i < 50_000; i++) {
      rig.journal.append(Samples.state(rig.loop.now(), (int) i % 2, Map.of("n", i)));
    }
    rig.journal.flush();

    assertThat(drain(cursor))
        .extracting(e -> e.fields().get("n"))
        .containsExactly(49_998L, 49_999L);
    rig.reopen();
    assertThat(rig.file().toFile().length()).isLessThan(50_000);
  }

  @Test
  void aForgottenNodeIsRememberedUntilTheSinksKnow() {
    rig.cursor("sink");
    rig.journal.append(Samples.state(rig.loop.now(), 7, Map.of()));
    rig.reopen();
    assertThat(drain(rig.cursor("sink")))
        .extracting(Entry::node, Entry::fields)
        .containsExactly(tuple(NodeId.ofShort(7), Map.of()));

    rig.reopen();
    assertThat(drain(rig.cursor("sink"))).isEmpty();
  }

  @Test
  void closingLeavesNoThread() {
    rig.close();

    assertThat(Thread.getAllStackTraces().keySet())
        .extracting(Thread::getName)
        .doesNotContain("dormouse-journal");
  }

  /** Looks at what a power cut now would leave. */
  private <T> T copy(Function<Journal, T> look) {
    try {
      Path restored = Files.createTempDirectory(folder, "copy");
      Backup.write(rig.folder, restored.resolve("journal.db"));
      try (Journal journal = Journal.open(restored, rig.settings, new VirtualScheduler())) {
        return look.apply(journal);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
