package io.dormouse.gateway.journal;

import io.dormouse.analytics.model.NodeId;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Local history. A stretch of a log is filed as one segment, whose entries are sorted into chunks
 * by kind and node. A query about one node reads one small chunk of each segment, and filing only
 * ever appends.
 */
final class Archive {
  /** A chunk's id is its segment, then a byte of kind, then a byte that the node hashes to. */
  private static final int CHUNKS_PER_KIND = 1 << 8;

  private static final int CHUNKS_PER_SEGMENT = 1 << 16;

  private final Sql sql;

  /**
   * @param first the number in its lane of the first entry
   */
  record Segment(
      long id,
      Lane lane,
      long first,
      long oldestNanos,
      long newestNanos,
      long bytes,
      boolean thinned) {}

  Archive(Sql sql) {
    this.sql = sql;
  }

  /** The number of the first entry of a lane that is in no segment yet. */
  long filed(Lane lane) {
    return sql.number("SELECT up_to FROM filed WHERE lane = ?", lane.ordinal());
  }

  /** Files about {@code bytes} of a log, stopping short of the entry numbered {@code bound}. */
  void file(Lane lane, long bound, long bytes) {
    long id = sql.number("SELECT max(id) FROM segment") + 1;
    long from = filed(lane);
    Sorter sorter = new Sorter();
    long[] end = {bound};
    new Log(sql, lane)
        .scan(
            from,
            run -> {
              Run taken = run.slice(from, Math.max(0, bound - run.first()));
              taken.entries().forEach(sorter::add);
              end[0] = Math.min(taken.end(), bound);
              return sorter.bytes < bytes && end[0] < bound;
            });
    sorter.save(id, lane, from, false);
    sql.update("INSERT OR REPLACE INTO filed VALUES (?, ?)", lane.ordinal(), end[0]);
  }

  /** Rewrites a segment with only the entries that pass. */
  void thin(Segment segment, Predicate<Packed> keep) {
    Sorter sorter = new Sorter();
    read(
        segment,
        0,
        CHUNKS_PER_SEGMENT,
        entry -> {
          if (keep.test(entry)) {
            sorter.add(entry);
          }
        });
    delete(segment);
    sorter.save(segment.id(), segment.lane(), segment.first(), true);
  }

  void delete(Segment segment) {
    long base = segment.id() * CHUNKS_PER_SEGMENT;
    sql.update("DELETE FROM chunk WHERE id >= ? AND id < ?", base, base + CHUNKS_PER_SEGMENT);
    sql.update("DELETE FROM segment WHERE id = ?", segment.id());
  }

  long bytes() {
    return sql.number("SELECT sum(bytes) FROM segment");
  }

  /** Oldest first. */
  List<Segment> segments() {
    List<Segment> segments = new ArrayList<>();
    sql.query(
        "SELECT id, lane, first, oldest_ns, newest_ns, bytes, thinned FROM segment ORDER BY id",
        row ->
            segments.add(
                new Segment(
                    row.getLong(1),
                    Lane.ALL.get(row.getInt(2)),
                    row.getLong(3),
                    row.getLong(4),
                    row.getLong(5),
                    row.getLong(6),
                    row.getBoolean(7))));
    return segments;
  }

  /** Shows a segment's entries of a kind. With a node, it shows that node's and a few others'. */
  void read(Segment segment, Entry.Kind kind, @Nullable NodeId node, Consumer<Packed> reader) {
    if (node == null) {
      read(segment, kind.ordinal() * CHUNKS_PER_KIND, CHUNKS_PER_KIND, reader);
    } else {
      read(segment, chunkOf(kind, node.address()), 1, reader);
    }
  }

  private void read(Segment segment, int firstChunk, int chunks, Consumer<Packed> reader) {
    long first = segment.id() * CHUNKS_PER_SEGMENT + firstChunk;
    sql.query(
        "SELECT body FROM chunk WHERE id >= ? AND id < ?",
        row -> {
          Packed.split(row.getBytes(1)).forEach(reader);
          return true;
        },
        first,
        first + chunks);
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

    void add(Packed entry) {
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

    void save(long id, Lane lane, long first, boolean thinned) {
      if (bytes == 0) {
        return;
      }
      for (int index = 0; index < chunks.length; index++) {
        Bytes chunk = chunks[index];
        if (chunk != null) {
          sql.update(
              "INSERT OR REPLACE INTO chunk VALUES (?, ?)",
              id * CHUNKS_PER_SEGMENT + index,
              chunk.takeChecked());
        }
      }
      sql.update(
          "INSERT INTO segment VALUES (?, ?, ?, ?, ?, ?, ?)",
          id,
          lane.ordinal(),
          first,
          oldestNanos,
          newestNanos,
          bytes,
          thinned);
    }
  }
}
