package io.dormouse.gateway.journal;

import io.dormouse.radio.time.Scheduler;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/** Reads the lanes for the sinks, from memory or from disk, with each entry at its true time. */
final class EntryReader {
  private final WriteBuffer buffer;
  private final Database database;
  private final StampCorrections steps;
  private final ValueCodec values;
  private final Scheduler clock;

  EntryReader(
      WriteBuffer buffer,
      Database database,
      StampCorrections steps,
      ValueCodec values,
      Scheduler clock) {
    this.buffer = buffer;
    this.database = database;
    this.steps = steps;
    this.values = values;
    this.clock = clock;
  }

  /** Up to {@code most} entries that follow each other, the first there are between two numbers. */
  EntryRange read(Lane lane, long from, long end, int most) {
    EntryRange range = buffer.read(lane, from, most);
    if (range.first() > from) {
      EntryRange stored = database.readForSink(sql -> new EntryLog(sql, lane).read(from, most));
      range = stored.entries().isEmpty() ? range : stored;
    }
    return range.slice(from, Math.max(0, end - range.first()));
  }

  List<Entry> unpack(String sink, Lane lane, EntryRange range, Predicate<Entry.Kind> wanted) {
    List<Entry> entries = new ArrayList<>(range.entries().size());
    long number = range.first();
    for (PackedEntry entry : range.entries()) {
      if (wanted.test(entry.kind())) {
        entries.add(
            entry.unpack(entry.stampNanos() + steps.correctionNanos(sink, lane, number), values));
      }
      number++;
    }
    return entries;
  }

  Duration age(Instant time) {
    return Duration.between(time, clock.now());
  }
}
