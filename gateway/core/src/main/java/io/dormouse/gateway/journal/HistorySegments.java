package io.dormouse.gateway.journal;

import io.dormouse.analytics.model.NodeId;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * Local history. A stretch of a log is filed as one segment, whose entries are sorted into chunks
 * by kind and node. A query about one node reads one small chunk of each segment, and filing only
 * ever appends.
 */
final class HistorySegments {
  /** A chunk's id is its segment, then a byte of kind, then a byte that the node hashes to. */
  private static final int CHUNKS_PER_KIND = 1 << 8;

  private static final int CHUNKS_PER_SEGMENT = 1 << 16;

  /** The last chunk of a segment is a second copy of its description, for a salvage. */
  private static final int DESCRIPTION = CHUNKS_PER_SEGMENT - 1;

  private static final String SEGMENTS = "journal.segments";
  private static final String FILED = "journal.filed";

  private final Sql sql;
  private final StateTable state;

  /** The entries of a lane that were numbered from {@code first} up to {@code end}. */
  record Segment(
      long id,
      Lane lane,
      long first,
      long end,
      long oldestNanos,
      long newestNanos,
      long bytes,
      boolean thinned) {
    static Segment parse(String text) {
      long[] n = Arrays.stream(text.split(" ")).mapToLong(Long::parseLong).toArray();
      return new Segment(n[0], Lane.ALL.get((int) n[1]), n[2], n[3], n[4], n[5], n[6], n[7] != 0);
    }

    String text() {
      return LongStream.of(
              id, lane.ordinal(), first, end, oldestNanos, newestNanos, bytes, thinned ? 1 : 0)
          .mapToObj(Long::toString)
          .collect(Collectors.joining(" "));
    }
  }

  HistorySegments(Sql sql) {
    this.sql = sql;
    state = new StateTable(sql);
  }

  static boolean isChunk(long id) {
    return id >= CHUNKS_PER_SEGMENT;
  }

  /** The number of the first entry of a lane that is in no segment yet. */
  long filed(Lane lane) {
    return state.number(FILED, Integer.toString(lane.ordinal()));
  }

  /** Files about {@code bytes} of a log, stopping short of the entry numbered {@code bound}. */
  void file(Lane lane, long bound, long bytes) {
    long id = sql.number("SELECT max(id) FROM chunk") / CHUNKS_PER_SEGMENT + 1;
    long from = filed(lane);
    Sorter sorter = new Sorter();
    long[] end = {bound};
    new EntryLog(sql, lane)
        .scan(
            from,
            range -> {
              EntryRange taken = range.slice(from, Math.max(0, bound - range.first()));
              taken.entries().forEach(sorter::add);
              end[0] = Math.min(taken.end(), bound);
              return sorter.bytes < bytes && end[0] < bound;
            });
    sorter.save(id, lane, from, end[0], false);
    setFiled(lane, end[0]);
  }

  /** Rewrites a segment with only the entries that pass. */
  void thin(Segment segment, Predicate<PackedEntry> keep) {
    Sorter sorter = new Sorter();
    read(
        segment,
        0,
        DESCRIPTION,
        entry -> {
          if (keep.test(entry)) {
            sorter.add(entry);
          }
        });
    delete(segment);
    sorter.save(segment.id(), segment.lane(), segment.first(), segment.end(), true);
  }

  void delete(Segment segment) {
    long base = segment.id() * CHUNKS_PER_SEGMENT;
    sql.update("DELETE FROM chunk WHERE id >= ? AND id < ?", base, base + CHUNKS_PER_SEGMENT);
    state.put(SEGMENTS, Long.toString(segment.id()), null);
  }

  void describe(Segment segment) {
    state.put(SEGMENTS, Long.toString(segment.id()), segment.text());
    saveChunk(segment.id(), DESCRIPTION, new Bytes().putText(segment.text()));
  }

  /** After a salvage, makes up for lost descriptions from their copies. */
  void mend() {
    Map<Long, Segment> known = new HashMap<>();
    sql.forEach(
        "SELECT id, body FROM chunk WHERE id % ? = ?",
        row -> {
          Segment copy = Segment.parse(Bytes.text(Bytes.checked(row.getBytes(2), row.getLong(1))));
          known.put(copy.id(), copy);
        },
        CHUNKS_PER_SEGMENT,
        DESCRIPTION);
    segments().forEach(segment -> known.put(segment.id(), segment));
    for (Segment segment : known.values()) {
      describe(segment);
      setFiled(segment.lane(), Math.max(filed(segment.lane()), segment.end()));
    }
    sql.update(
        "DELETE FROM chunk WHERE id / ? NOT IN (SELECT key + 0 FROM state WHERE map = ?)",
        CHUNKS_PER_SEGMENT,
        SEGMENTS);
  }

  long bytes() {
    return segments().stream().mapToLong(Segment::bytes).sum();
  }

  /** Oldest first. */
  List<Segment> segments() {
    return state.load(SEGMENTS).values().stream()
        .map(Segment::parse)
        .sorted(Comparator.comparingLong(Segment::id))
        .toList();
  }

  /** Shows a segment's entries of a kind. With a node, it shows that node's and a few others'. */
  void read(Segment segment, Entry.Kind kind, @Nullable NodeId node, Consumer<PackedEntry> reader) {
    if (node == null) {
      read(segment, kind.ordinal() * CHUNKS_PER_KIND, CHUNKS_PER_KIND, reader);
    } else {
      read(segment, chunkOf(kind, node.address()), 1, reader);
    }
  }

  private void read(Segment segment, int firstChunk, int chunks, Consumer<PackedEntry> reader) {
    long first = segment.id() * CHUNKS_PER_SEGMENT + firstChunk;
    sql.forEach(
        "SELECT id, body FROM chunk WHERE id >= ? AND id < ?",
        row -> PackedEntry.split(row.getBytes(2), row.getLong(1)).forEach(reader),
        first,
        first + chunks);
  }

  private void saveChunk(long segment, int index, Bytes content) {
    long id = segment * CHUNKS_PER_SEGMENT + index;
    sql.update("INSERT OR REPLACE INTO chunk VALUES (?, ?)", id, content.takeChecked(id));
  }

  private void setFiled(Lane lane, long end) {
    state.put(FILED, Integer.toString(lane.ordinal()), Long.toString(end));
  }

  private static int chunkOf(Entry.Kind kind, long address) {
    // Fibonacci hashing spreads serial numbers evenly, whichever of their bytes differ.
    return kind.ordinal() * CHUNKS_PER_KIND + (int) ((address * 0x9E3779B97F4A7C15L) >>> 56);
  }

  /** A segment in the making. */
  private final class Sorter {
    private final @Nullable Bytes[] chunks =
        new Bytes[Entry.Kind.values().length * CHUNKS_PER_KIND];
    private long oldestNanos = Long.MAX_VALUE;
    private long newestNanos = Long.MIN_VALUE;
    private long bytes;

    void add(PackedEntry entry) {
      int index = chunkOf(entry.kind(), entry.address());
      Bytes chunk = chunks[index];
      if (chunk == null) {
        chunk = new Bytes();
        chunks[index] = chunk;
      }
      entry.addTo(chunk);
      oldestNanos = Math.min(oldestNanos, entry.stampNanos());
      newestNanos = Math.max(newestNanos, entry.stampNanos());
      bytes += entry.length() + 1;
    }

    void save(long id, Lane lane, long first, long end, boolean thinned) {
      if (bytes == 0) {
        return;
      }
      for (int index = 0; index < chunks.length; index++) {
        Bytes chunk = chunks[index];
        if (chunk != null) {
          saveChunk(id, index, chunk);
        }
      }
      describe(new Segment(id, lane, first, end, oldestNanos, newestNanos, bytes, thinned));
    }
  }
}
