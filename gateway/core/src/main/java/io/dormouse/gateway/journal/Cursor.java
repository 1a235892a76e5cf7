package io.dormouse.gateway.journal;

import io.dormouse.analytics.model.Durations;
import io.dormouse.gateway.internal.Internal;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * One sink's place in the journal. It reads ahead of what it has acknowledged, and reads entries as
 * soon as their task has ended, so that a slow disk delays no sink. One thread does the reading.
 *
 * <p>The times that it hands out are unique and the same on every replay: below the millisecond
 * they hold a running count.
 */
public final class Cursor implements AutoCloseable {
  private static final int URGENT = Lane.URGENT.ordinal();

  private final SinkPlaces places;
  private final LatestStates latest;
  private final EntryReader reader;
  private final StampCorrections steps;
  private final Object lock;
  private final String name;
  private final Predicate<Entry.Kind> wanted;
  private final Duration patienceForClock;
  private final long[] acknowledged;
  private final long[] read;
  private final @Nullable Instant[] waitingSince = new Instant[SinkPlaces.STREAMS];
  private @Nullable Thread sleeper;
  private int wakeAt;
  private boolean latestFirst;

  /** Entries of one stream, to be acknowledged together and in the order they were read. */
  public static final class Batch {
    private final List<Entry> entries;
    private final int stream;
    private final long end;

    private Batch(List<Entry> entries, int stream, long end) {
      this.entries = entries;
      this.stream = stream;
      this.end = end;
    }

    /** May be empty, when none of the entries passed was wanted. */
    public List<Entry> entries() {
      return entries;
    }
  }

  Cursor(
      String name,
      long[] place,
      Predicate<Entry.Kind> wanted,
      Duration patienceForClock,
      Object lock,
      SinkPlaces places,
      LatestStates latest,
      EntryReader reader,
      StampCorrections steps) {
    this.steps = steps;
    this.lock = lock;
    this.places = places;
    this.latest = latest;
    this.reader = reader;
    this.name = name;
    this.wanted = wanted;
    this.patienceForClock = patienceForClock;
    this.acknowledged = place;
    this.read = place.clone();
  }

  /** Waits until something urgent, or {@code enough} of the rest, can be read. May return early. */
  public void await(int enough, Duration atMost) {
    synchronized (lock) {
      wakeAt = enough;
      if (isReady()) {
        return;
      }
      sleeper = Thread.currentThread();
    }
    LockSupport.parkNanos(atMost.toNanos());
    synchronized (lock) {
      sleeper = null;
    }
  }

  /** The next entries, urgent ones first; null if there are none. */
  public @Nullable Batch next(int most) {
    return next(most, true);
  }

  /** Looks at what waits, for {@link #lag}, while its time may still be put right. */
  @Internal
  public void peek(int most) {
    next(most, false);
    rewind();
  }

  private @Nullable Batch next(int most, boolean handOut) {
    int stream;
    long from;
    long limit;
    synchronized (lock) {
      latestFirst = !latestFirst;
      int second = latestFirst ? SinkPlaces.LATEST : Lane.TELEMETRY.ordinal();
      int third = latestFirst ? Lane.TELEMETRY.ordinal() : SinkPlaces.LATEST;
      stream = unread(URGENT) > 0 ? URGENT : unread(second) > 0 ? second : third;
      if (unread(stream) == 0) {
        return null;
      }
      from = position(stream);
      if (stream == SinkPlaces.LATEST) {
        return nextLatest(from, most);
      }
      limit = from + unread(stream);
    }
    Lane lane = Lane.ALL.get(stream);
    EntryRange range = reader.read(lane, from, limit, most);
    synchronized (lock) {
      if (from + unread(stream) < Math.min(range.end(), limit)) {
        return null; // The clock has stepped meanwhile.
      }
      if (handOut) {
        steps.handOut(name, lane, Math.min(range.end(), limit));
      }
    }
    List<Entry> entries = reader.unpack(name, lane, range, wanted);
    synchronized (lock) {
      if (position(stream) == acknowledged[stream] && !entries.isEmpty()) {
        waitingSince[stream] = entries.get(0).time();
      }
      read[stream] = Math.min(range.end(), limit);
      return new Batch(entries, stream, read[stream]);
    }
  }

  /** The sink has a batch for good. */
  public void acknowledge(Batch batch) {
    synchronized (lock) {
      int stream = batch.stream;
      acknowledged[stream] = Math.max(acknowledged[stream], batch.end);
      if (acknowledged[stream] >= places.end(stream)) {
        waitingSince[stream] = null;
      } else if (stream != SinkPlaces.LATEST && !batch.entries.isEmpty()) {
        waitingSince[stream] = batch.entries.get(batch.entries.size() - 1).time();
      }
      places.moved(name, acknowledged, stream);
    }
  }

  /** Goes back to the first entry that is not acknowledged. */
  public void rewind() {
    synchronized (lock) {
      System.arraycopy(acknowledged, 0, read, 0, read.length);
    }
  }

  /**
   * As {@link #rewind}, and reads every latest state again, for a server that may have lost them.
   */
  public void restate() {
    synchronized (lock) {
      if (acknowledged[SinkPlaces.LATEST] != SinkPlaces.NOT_FOLLOWED) {
        acknowledged[SinkPlaces.LATEST] = 0;
      }
      rewind();
    }
  }

  /** How many entries the sink has yet to acknowledge, not counting latest states. */
  public long backlog() {
    synchronized (lock) {
      return Lane.ALL.stream().mapToLong(lane -> backlog(lane.ordinal())).sum();
    }
  }

  /** The age of the oldest entry that was read but is not acknowledged. */
  public Duration lag() {
    synchronized (lock) {
      Duration lag = Duration.ZERO;
      for (Lane lane : Lane.ALL) {
        Instant since = waitingSince[lane.ordinal()];
        if (since != null && backlog(lane.ordinal()) > 0) {
          lag = Durations.max(lag, reader.age(since));
        }
      }
      return lag;
    }
  }

  /** Stops reading. The place is kept for the next cursor of this name. */
  @Override
  public void close() {
    places.close(this);
  }

  void wakeIfReady() {
    Thread waiting = sleeper;
    if (waiting != null && isReady()) {
      LockSupport.unpark(waiting);
      sleeper = null;
    }
  }

  private boolean isReady() {
    return unread(URGENT) > 0
        || unread(Lane.TELEMETRY.ordinal()) + unread(SinkPlaces.LATEST) >= wakeAt;
  }

  private long position(int stream) {
    return Math.max(read[stream], acknowledged[stream]);
  }

  private long backlog(int stream) {
    return Math.max(0, places.end(stream) - acknowledged[stream]);
  }

  private long unread(int stream) {
    long end =
        stream == SinkPlaces.LATEST
            ? latest.end()
            : steps.settledEnd(name, Lane.ALL.get(stream), patienceForClock);
    return Math.max(0, end - position(stream));
  }

  private Batch nextLatest(long from, int most) {
    List<Entry> states = new ArrayList<>();
    read[SinkPlaces.LATEST] = latest.read(from, most, states);
    states.removeIf(state -> !wanted.test(state.kind()));
    return new Batch(states, SinkPlaces.LATEST, read[SinkPlaces.LATEST]);
  }
}
