package io.dormouse.gateway.journal;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.config.internal.Heap;
import io.dormouse.gateway.journal.HistorySegments.Segment;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.function.ObjLongConsumer;
import org.jspecify.annotations.Nullable;

/** What the journal remembers, up to the last finished task. For any thread but the loop's. */
public final class History {
  private static final int POINT_BYTES = 300;

  /** A series takes as much memory as so many points. */
  private static final int SERIES_POINTS = 2;

  private final WriteBuffer buffer;
  private final Database database;
  private final StampCorrections steps;
  private final ValueCodec codec;

  /**
   * Which entries are meant.
   *
   * @param node null for every node and the gateway itself
   * @param to the first instant that is not included
   */
  public record Query(Entry.Kind kind, @Nullable NodeId node, Instant from, Instant to) {
    /** All that there is of a kind. */
    public static Query of(Entry.Kind kind, @Nullable NodeId node) {
      return new Query(kind, node, Instant.MIN, Instant.MAX);
    }

    public Query between(Instant from, Instant to) {
      return new Query(kind, node, from, to);
    }
  }

  /** The samples of one stretch of a plot, at the mean of their times. */
  public record Point(Instant time, double min, double mean, double max) {}

  private record Found(PackedEntry entry, long stampNanos) {}

  History(WriteBuffer buffer, Database database, StampCorrections steps, ValueCodec codec) {
    this.buffer = buffer;
    this.database = database;
    this.steps = steps;
    this.codec = codec;
  }

  /** The newest entries, newest first. */
  public List<Entry> newest(Query query, int limit) {
    Comparator<Found> byTime = Comparator.comparingLong(Found::stampNanos);
    PriorityQueue<Found> best = new PriorityQueue<>(byTime);
    LongSupplier floor =
        () -> best.size() < limit || best.isEmpty() ? Long.MIN_VALUE : best.element().stampNanos;
    scan(
        query,
        floor,
        found -> {
          if (found.stampNanos >= floor.getAsLong()) {
            best.add(new Found(found.entry.copy(), found.stampNanos));
            if (best.size() > limit) {
              best.remove();
            }
          }
        });
    return best.stream().sorted(byTime.reversed()).map(this::unpack).toList();
  }

  /**
   * Every numeric series, by field name or, for readings, by channel. The query's span is cut into
   * {@code points} equal stretches, and each that has samples gives a point. Oldest first.
   *
   * @throws BadInputException if there are more series and points than the heap has room for
   */
  public Map<String, List<Point>> series(Query query, int points) {
    double fromNanos = (double) nanos(query.from);
    double stretchNanos = ((double) nanos(query.to) - fromNanos) / Math.max(1, points);
    Map<String, Map<Long, Stretch>> series = new TreeMap<>();
    Allowance room = new Allowance();
    scan(
        query,
        () -> Long.MIN_VALUE,
        found -> {
          Entry entry = unpack(found);
          long index =
              Math.min(
                  points - 1L, (long) (((double) found.stampNanos - fromNanos) / stretchNanos));
          entry
              .fields()
              .forEach(
                  (field, value) -> {
                    if (value instanceof Number number && Double.isFinite(number.doubleValue())) {
                      String name =
                          field.equals("value")
                              ? entry.tags().getOrDefault("channel", field)
                              : field;
                      series
                          .computeIfAbsent(name, n -> room.take(SERIES_POINTS, new TreeMap<>()))
                          .computeIfAbsent(index, i -> room.take(1, new Stretch()))
                          .add(entry.time(), number.doubleValue());
                    }
                  });
        });
    Map<String, List<Point>> plots = new LinkedHashMap<>();
    series.forEach(
        (name, stretches) ->
            plots.put(name, stretches.values().stream().map(Stretch::point).toList()));
    return plots;
  }

  /** Shows what matches. It skips the segments that hold nothing as new as {@code floor}. */
  private void scan(Query query, LongSupplier floor, Consumer<Found> reader) {
    long from = nanos(query.from);
    long to = nanos(query.to);
    ObjLongConsumer<PackedEntry> filter =
        (entry, correction) -> {
          if (entry.kind() == query.kind && (query.node == null || entry.isOf(query.node))) {
            long stamp = entry.stampNanos() + correction;
            if (from <= wholeMillis(stamp) && wholeMillis(stamp) < to) {
              reader.accept(new Found(entry, stamp));
            }
          }
        };
    // Memory first: whatever leaves it meanwhile is then found on disk.
    List<EntryRange> inMemory =
        Lane.ALL.stream().map(lane -> buffer.read(lane, 0, Long.MAX_VALUE)).toList();
    database.readForQuery(
        sql -> {
          sql.transaction(
              () -> {
                HistorySegments archive = new HistorySegments(sql);
                for (Lane lane : Lane.ALL) {
                  if (lane == Lane.URGENT || lane == Lane.of(query.kind, false)) {
                    scanUnfiled(
                        new EntryLog(sql, lane),
                        lane,
                        archive.filed(lane),
                        inMemory.get(lane.ordinal()),
                        filter);
                  }
                }
                List<Segment> segments = new ArrayList<>(archive.segments());
                Collections.reverse(segments);
                for (Segment segment : segments) {
                  long correction = steps.correctionNanos(segment.lane(), segment.first());
                  if (segment.newestNanos() + correction >= Math.max(from, floor.getAsLong())
                      && wholeMillis(segment.oldestNanos() + correction) < to) {
                    archive.read(
                        segment, query.kind, query.node, entry -> filter.accept(entry, correction));
                  }
                }
              });
          return true;
        });
  }

  private void scanUnfiled(
      EntryLog log,
      Lane lane,
      long filed,
      EntryRange inMemory,
      ObjLongConsumer<PackedEntry> filter) {
    Consumer<EntryRange> show =
        range -> {
          long number = range.first();
          for (PackedEntry entry : range.entries()) {
            filter.accept(entry, steps.correctionNanos(lane, number++));
          }
        };
    show.accept(inMemory.slice(Math.max(filed, log.end()), Long.MAX_VALUE));
    log.scan(
        filed,
        range -> {
          show.accept(range);
          return true;
        });
  }

  private Entry unpack(Found found) {
    return found.entry.unpack(wholeMillis(found.stampNanos), codec);
  }

  private static long wholeMillis(long stampNanos) {
    return stampNanos - Math.floorMod(stampNanos, 1_000_000);
  }

  /** Saturates, where the instant is centuries away. */
  private static long nanos(Instant time) {
    return TimeUnit.NANOSECONDS.convert(
        Duration.between(Instant.EPOCH, time.truncatedTo(ChronoUnit.MILLIS)));
  }

  /** The points that one answer may have. */
  private static final class Allowance {
    private final long most = Heap.bytesForInput() / 4 / POINT_BYTES;
    private long taken;

    <T> T take(int points, T forThis) {
      taken += points;
      if (taken > most) {
        throw Heap.refusal(
            "ask for a shorter time or fewer points, since these series exceed the limit of %d points, with %d more for each name,"
                .formatted(most, SERIES_POINTS));
      }
      return forThis;
    }
  }

  /** The samples of one point. */
  private static final class Stretch {
    private final DoubleSummaryStatistics values = new DoubleSummaryStatistics();
    private final LongSummaryStatistics millis = new LongSummaryStatistics();

    void add(Instant time, double value) {
      millis.accept(time.toEpochMilli());
      values.accept(value);
    }

    Point point() {
      return new Point(
          Instant.ofEpochMilli(Math.round(millis.getAverage())),
          values.getMin(),
          values.getAverage(),
          values.getMax());
    }
  }
}
