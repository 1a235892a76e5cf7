package io.dormouse.gateway.journal;

import io.dormouse.analytics.model.Durations;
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

  private final Outbox outbox;
  private final Object lock;
  private final String name;
  private final Predicate<Entry.Kind> wanted;
  private final Duration patienceForClock;
  private final long[] acknowledged;
  private final long[] read;
  private final @Nullable Instant[] waitingSince = new Instant[Outbox.STREAMS];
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
      Outbox outbox,
      String name,
      long[] place,
      Predicate<Entry.Kind> wanted,
      Duration patienceForClock) {
    this.outbox = outbox;
    this.lock = outbox.buffer;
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
    int stream;
    long from;
    long limit;
    Run run;
    synchronized (lock) {
      latestFirst = !latestFirst;
      int second = latestFirst ? Outbox.LATEST : Lane.TELEMETRY.ordinal();
      int third = latestFirst ? Lane.TELEMETRY.ordinal() : Outbox.LATEST;
      stream = unread(URGENT) > 0 ? URGENT : unread(second) > 0 ? second : third;
      if (unread(stream) == 0) {
        return null;
      }
      from = position(stream);
      if (stream == Outbox.LATEST) {
        return nextLatest(from, most);
      }
      limit = from + unread(stream);
      run = outbox.buffer.read(Lane.ALL.get(stream), from, most);
    }
    Lane lane = Lane.ALL.get(stream);
    if (run.first() > from) {
      Run stored = outbox.database.readForSink(sql -> new Log(sql, lane).read(from, most));
      run = stored.entries().isEmpty() ? run : stored;
    }
    return unpack(lane, run.slice(from, Math.max(0, limit - run.first())), limit);
  }

  /** The sink has a batch for good. */
  public void acknowledge(Batch batch) {
    synchronized (lock) {
      int stream = batch.stream;
      acknowledged[stream] = Math.max(acknowledged[stream], batch.end);
      if (acknowledged[stream] >= outbox.end(stream)) {
        waitingSince[stream] = null;
      } else if (stream != Outbox.LATEST && !batch.entries.isEmpty()) {
        waitingSince[stream] = batch.entries.get(batch.entries.size() - 1).time();
      }
      outbox.moved(name, acknowledged, stream);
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
      if (acknowledged[Outbox.LATEST] != Outbox.NOT_FOLLOWED) {
        acknowledged[Outbox.LATEST] = 0;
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
          lag = Durations.max(lag, Duration.between(since, outbox.clock.now()));
        }
      }
      return lag;
    }
  }

  /** Stops reading. The place is kept for the next cursor of this name. */
  @Override
  public void close() {
    outbox.close(this);
  }

  void wakeIfReady() {
    Thread waiting = sleeper;
    if (waiting != null && isReady()) {
      LockSupport.unpark(waiting);
      sleeper = null;
    }
  }

  private boolean isReady() {
    return unread(URGENT) > 0 || unread(Lane.TELEMETRY.ordinal()) + unread(Outbox.LATEST) >= wakeAt;
  }

  private long position(int stream) {
    return Math.max(read[stream], acknowledged[stream]);
  }

  private long backlog(int stream) {
    return Math.max(0, outbox.end(stream) - acknowledged[stream]);
  }

  private long unread(int stream) {
    long end = outbox.end(stream);
    if (stream != Outbox.LATEST
        && outbox.steps.isUnset()
        && outbox.clock.uptime().compareTo(patienceForClock) < 0) {
      end = Math.min(end, outbox.steps.unknownFrom(Lane.ALL.get(stream)));
    }
    return Math.max(0, end - position(stream));
  }

  private Batch nextLatest(long from, int most) {
    List<Packed> states = new ArrayList<>();
    read[Outbox.LATEST] = outbox.latest.read(from, most, states);
    List<Entry> entries =
        states.stream()
            .filter(state -> wanted.test(state.kind()))
            .map(state -> state.unpack(state.stampNanos(), outbox.values))
            .toList();
    return new Batch(entries, Outbox.LATEST, read[Outbox.LATEST]);
  }

  private Batch unpack(Lane lane, Run run, long limit) {
    List<Entry> entries = new ArrayList<>(run.entries().size());
    long number = run.first();
    for (Packed entry : run.entries()) {
      if (wanted.test(entry.kind())) {
        long stamp = entry.stampNanos() + outbox.steps.correctionNanos(lane, number);
        entries.add(entry.unpack(stamp, outbox.values));
      }
      number++;
    }
    int stream = lane.ordinal();
    synchronized (lock) {
      if (position(stream) == acknowledged[stream] && !entries.isEmpty()) {
        waitingSince[stream] = entries.get(0).time();
      }
      read[stream] = Math.min(run.end(), limit);
      return new Batch(entries, stream, read[stream]);
    }
  }
}
