package io.dormouse.gateway.journal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.dormouse.config.settings.JournalSettings;
import io.dormouse.radio.time.VirtualScheduler;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.awaitility.core.ConditionFactory;

/** A journal in a folder, on a loop in virtual time. */
final class JournalRig implements AutoCloseable {
  static final Duration FOR_EVER = ChronoUnit.FOREVER.getDuration();

  final Path folder;
  final JournalSettings settings;
  VirtualScheduler loop;
  Journal journal;
  int appended;

  JournalRig(Path folder, String settings) {
    this(folder, settings, new VirtualScheduler());
  }

  JournalRig(Path folder, String settings, VirtualScheduler loop) {
    this.folder = folder;
    this.settings = Samples.settings(settings);
    this.loop = loop;
    journal = Journal.open(folder, this.settings, loop);
  }

  /** Appends readings whose values count up, from 20 nodes in turn, a hundred to a task. */
  void readings(int count, Duration apart) {
    for (int i = 1; i <= count; i++) {
      journal.append(Samples.reading(loop.now(), appended % 20, appended));
      appended++;
      if (i % 100 == 0 || !apart.isZero()) {
        loop.advance(apart);
      }
    }
    endTask();
  }

  void readings(int count) {
    readings(count, Duration.ZERO);
  }

  void endTask() {
    loop.advance(Duration.ZERO);
  }

  Cursor cursor(String name) {
    return journal.cursor(name, kind -> true, FOR_EVER);
  }

  /** Reads and acknowledges all there is. */
  static List<Entry> drain(Cursor cursor) {
    return drain(cursor, new ArrayList<>());
  }

  static List<Entry> drain(Cursor cursor, List<Entry> entries) {
    for (Cursor.Batch batch; (batch = cursor.next(700)) != null; cursor.acknowledge(batch)) {
      entries.addAll(batch.entries());
    }
    return entries;
  }

  /** Every reading in the history, oldest first. */
  List<Entry> history() {
    List<Entry> entries =
        new ArrayList<>(
            journal
                .history()
                .newest(History.Query.of(Entry.Kind.READING, null), Integer.MAX_VALUE));
    Collections.reverse(entries);
    return entries;
  }

  /** Lets the housekeeping catch up. It takes a step between any two commits until it has. */
  void tidy() {
    for (int step = 0; step < 8; step++) {
      assertThat(journal.flush()).isTrue();
    }
  }

  /** A reader that meets damage fails, and the next commit waits for the salvage. */
  <T> T despiteOneSalvage(Supplier<T> read) {
    try {
      return read.get();
    } catch (JournalException e) {
      assertThat(journal.flush()).isTrue();
      return read.get();
    }
  }

  /**
   * For what only the journal's thread can bring about. The limit is for a test that has failed.
   */
  static ConditionFactory patiently() {
    return await().atMost(Duration.ofMinutes(2)).pollDelay(Duration.ZERO);
  }

  /** Copies what a kill would leave now. */
  static void copyFiles(Path from, Path to) {
    try {
      for (String name : List.of("journal.db", "journal.db-wal", "journal.db-recent")) {
        Files.deleteIfExists(to.resolve(name));
        if (Files.exists(from.resolve(name))) {
          Files.copy(from.resolve(name), to.resolve(name));
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static void overwrite(Path file, long place, byte[] bytes) throws IOException {
    try (RandomAccessFile out = new RandomAccessFile(file.toFile(), "rw")) {
      out.seek(place);
      out.write(bytes);
    }
  }

  static List<Integer> values(List<Entry> entries) {
    return entries.stream()
        .filter(e -> e.kind() == Entry.Kind.READING)
        .map(e -> (int) Samples.value(e))
        .toList();
  }

  static List<Integer> range(int from, int to) {
    return IntStream.range(from, to).boxed().toList();
  }

  void reopen() {
    reopenAt(loop.now());
  }

  void reopenAt(Instant wall) {
    journal.close();
    loop = new VirtualScheduler(wall);
    journal = Journal.open(folder, settings, loop);
  }

  Path file() {
    return folder.resolve("journal.db");
  }

  @Override
  public void close() {
    journal.close();
  }
}
