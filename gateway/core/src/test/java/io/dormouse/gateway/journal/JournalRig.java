package io.dormouse.gateway.journal;

import io.dormouse.config.settings.JournalSettings;
import io.dormouse.radio.time.VirtualScheduler;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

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
    List<Entry> entries = new ArrayList<>();
    for (Cursor.Batch batch; (batch = cursor.next(700)) != null; cursor.acknowledge(batch)) {
      entries.addAll(batch.entries());
    }
    return entries;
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
