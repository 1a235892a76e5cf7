package io.dormouse.gateway.journal;

import io.dormouse.gateway.internal.time.WallClock;
import io.dormouse.radio.DurableMap;
import io.dormouse.radio.time.Scheduler;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** Takes the loop's entries and changes, and seals them when the task that made them has ended. */
final class TaskRecorder implements Recorder {
  private static final long NANOS_PER_MILLI = 1_000_000;
  private static final Duration DISK_POLL = Duration.ofMillis(3);
  private static final Duration FAILING_DISK_POLL = Duration.ofMillis(250);
  private static final Duration CLOCK_POLL = Duration.ofSeconds(1);

  private final WriteBuffer buffer;
  private final Database database;
  private final LatestStates latest;
  private final ValueCodec codec;
  private final WallClock clock;
  private final Scheduler loop;
  private final LongConsumer onSeal;
  private final Bytes scratch = new Bytes();
  private final Runnable endTask = this::endTask;
  private final Deque<Waiter> waiters = new ArrayDeque<>();
  private long count;
  private long taskBytes;
  private @Nullable Thread inTask;
  private long tasksEnded;
  private boolean sealQueued;
  private boolean hurry;
  private boolean pollingClock;

  private record Waiter(long seal, Runnable task) {}

  /**
   * @param onSeal is told, with the lock held, how many bytes a task has added to the lanes
   */
  TaskRecorder(
      WriteBuffer buffer,
      Database database,
      LatestStates latest,
      ValueCodec codec,
      WallClock clock,
      Scheduler loop,
      LongConsumer onSeal) {
    this.buffer = buffer;
    this.database = database;
    this.latest = latest;
    this.codec = codec;
    this.clock = clock;
    this.loop = loop;
    this.onSeal = onSeal;
    this.count = Lane.ALL.stream().mapToLong(buffer::end).sum();
  }

  @Override
  public void append(Entry entry) {
    boolean first;
    synchronized (buffer) {
      first = enterTask();
      add(entry);
    }
    if (first) {
      loop.execute(endTask);
    }
  }

  @Override
  public DurableMap state(String name) {
    return new DurableMap() {
      @Override
      public Map<String, String> load() {
        Map<String, @Nullable String> pending = buffer.pending(name);
        Map<String, String> values = loadStored(name);
        pending.forEach((key, value) -> values.compute(key, (same, old) -> value));
        return values;
      }

      @Override
      public void put(String key, String value) {
        change(name, key, value);
      }

      @Override
      public void remove(String key) {
        change(name, key, null);
      }

      @Override
      public void whenDurable(Runnable task) {
        loop.execute(() -> runOnceOnDisk(task));
      }
    };
  }

  /** Adds to the open task, with the lock held. */
  void add(Entry entry) {
    // Equal times would overwrite each other in InfluxDB, so a count fills the nanoseconds.
    long stamp = entry.time().toEpochMilli() * NANOS_PER_MILLI + count++ % NANOS_PER_MILLI;
    PackedEntry packed;
    try {
      packed = PackedEntry.of(entry, stamp, codec, scratch);
    } finally {
      scratch.clear();
    }
    if (LatestStates.holds(entry.kind())) {
      latest.put(entry, packed);
    } else {
      Lane lane = Lane.of(entry.kind(), entry.urgent());
      buffer.add(lane, packed);
      taskBytes += packed.length() + 1;
      hurry |= lane == Lane.URGENT;
    }
  }

  /** Ends the open task now. Returns the number of the seal. */
  long seal(boolean now) {
    synchronized (buffer) {
      long seal = buffer.seal(now || hurry);
      inTask = null;
      tasksEnded++;
      onSeal.accept(taskBytes);
      taskBytes = 0;
      hurry = false;

      return seal;
    }
  }

  /**
   * Says whether all that was recorded is on disk, once it has tried. A task that is open on
   * another thread is first left to end by itself.
   */
  boolean flush() {
    synchronized (buffer) {
      long ended = tasksEnded;
      boolean elsewhere = inTask != null && !inTask.equals(Thread.currentThread());
      if (elsewhere && !buffer.waitWhile(() -> tasksEnded == ended, 1)) {
        return false;
      }
      if (tasksEnded == ended) {
        seal(true);
      }
      return buffer.awaitOnDisk();
    }
  }

  /** A gateway cannot start without its state, so this waits out the salvage of a damaged file. */
  private Map<String, String> loadStored(String map) {
    try {
      return database.readForQuery(sql -> new StateTable(sql).load(map));
    } catch (JournalException e) {
      if (!e.isCorruption()) {
        throw e;
      }
      buffer.awaitOnDisk();
      return database.readForQuery(sql -> new StateTable(sql).load(map));
    }
  }

  private void change(String map, String key, @Nullable String value) {
    boolean first;
    synchronized (buffer) {
      first = enterTask();
      buffer.put(map, key, value);
    }
    if (first) {
      loop.execute(endTask);
    }
  }

  /** Returns whether the task's end has yet to be queued, which must not be done under the lock. */
  private boolean enterTask() {
    if (inTask == null) {
      inTask = Thread.currentThread();
      clock.now(); // A step must be known before the entry, lest that be corrected too.
    }
    boolean first = !sealQueued;
    sealQueued = true;
    return first;
  }

  private void endTask() {
    synchronized (buffer) {
      sealQueued = false;
      seal(false);
    }
    if (clock.isWrong() && !pollingClock) {
      pollingClock = true;
      loop.schedule(CLOCK_POLL, this::pollClock);
    }
    buffer.awaitRoom();
  }

  private void pollClock() {
    pollingClock = false;
    clock.now();
    if (!buffer.isClosed()) {
      endTask();
    }
  }

  private void runOnceOnDisk(Runnable task) {
    waiters.add(new Waiter(seal(true), task));
    if (waiters.size() == 1) {
      pollDisk();
    }
  }

  /** The loop asks, since the writer could not call a loop that is waiting for it. */
  private void pollDisk() {
    while (!waiters.isEmpty() && buffer.isOnDisk(waiters.element().seal())) {
      loop.execute(waiters.remove().task());
    }
    if (!waiters.isEmpty() && !buffer.isClosed()) {
      loop.schedule(buffer.isFailing() ? FAILING_DISK_POLL : DISK_POLL, this::pollDisk);
    }
  }
}
