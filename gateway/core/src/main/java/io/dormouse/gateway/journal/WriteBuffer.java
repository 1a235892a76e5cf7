package io.dormouse.gateway.journal;

import io.dormouse.config.settings.JournalSettings;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What is not in the database yet. The loop adds to it and seals it after each task; the writer
 * commits and the sinks read only what is sealed. Its lock also guards the cursors and the latest
 * states.
 */
final class WriteBuffer {
  /** Of the time within which an entry must be on disk, the rest is for the commit itself. */
  private static final double SHARE_SPENT_GATHERING = 0.8;

  /** Even a flood of urgent entries is committed in groups. */
  private static final long HURRIED_NANOS = TimeUnit.MILLISECONDS.toNanos(5);

  private final Tail[] tails = new Tail[Lane.ALL.size()];
  private StateChanges committing = new StateChanges();
  private StateChanges open = new StateChanges();
  private StateChanges sealed = new StateChanges();
  private SizeBudget budget;
  private long gatherNanos;
  private long bytes;
  private long seals;
  private long sealsOnDisk;
  private long entriesShed;
  private @Nullable Long dueAtNanos;
  private boolean failing;
  private boolean closed;

  /** One lane's end. */
  private static final class Tail {
    final List<PackedEntry> entries = new ArrayList<>();
    long first;
    int sealed;

    /** The number of the first entry that the writer has not been given yet. */
    long untaken;
  }

  /**
   * All that was sealed at one moment and is not in the database.
   *
   * @param news the part of it that no earlier commit had
   */
  record Due(Commit all, Commit news, long seals) {}

  WriteBuffer(JournalSettings settings, ToLongFunction<Lane> next) {
    budget = new SizeBudget(settings.maxSize());
    update(settings);
    for (Lane lane : Lane.ALL) {
      tails[lane.ordinal()] = new Tail();
      tail(lane).first = next.applyAsLong(lane);
    }
  }

  synchronized void update(JournalSettings settings) {
    budget = new SizeBudget(settings.maxSize());
    gatherNanos = (long) (settings.onDiskWithin().toNanos() * SHARE_SPENT_GATHERING);
  }

  synchronized void add(Lane lane, PackedEntry entry) {
    tail(lane).entries.add(entry);
    bytes += entry.length();
  }

  synchronized void put(String map, String key, @Nullable String value) {
    open.put(map, key, value);
  }

  /**
   * Adds a change that belongs to no task, to be committed within {@code delay}. Returns its seal.
   */
  synchronized long putSealed(String map, String key, @Nullable String value, Duration delay) {
    sealed.put(map, key, value);
    seals++;
    dueWithin(delay.toNanos());
    return seals;
  }

  /** Returns the number of the seal, for {@link #isOnDisk}. */
  synchronized long seal(boolean hurry) {
    boolean news = !open.isEmpty();
    for (Tail tail : tails) {
      news |= tail.sealed < tail.entries.size();
      tail.sealed = tail.entries.size();
    }
    if (!open.isEmpty()) {
      sealed.putAll(open);
      open = new StateChanges();
    }
    if (news) {
      seals++;
      dueWithin(bytes >= budget.commitBytes() ? 0 : gatherNanos);
    }
    if (hurry && seals > sealsOnDisk) {
      dueWithin(HURRIED_NANOS);
    }
    return seals;
  }

  /** Holds the loop back while the disk is behind, unless waiting would not help. */
  synchronized void awaitRoom() {
    waitWhile(() -> bytes >= budget.bufferBytes() && seals > sealsOnDisk && !failing, 0);
  }

  /**
   * Also ends when the buffer is closed. Returns false if the thread is interrupted.
   *
   * @param pollMillis 0 for a condition whose end is announced
   */
  synchronized boolean waitWhile(BooleanSupplier condition, long pollMillis) {
    try {
      while (condition.getAsBoolean() && !closed) {
        wait(pollMillis);
      }
      return true;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return false;
    }
  }

  synchronized boolean isOnDisk(long seal) {
    return sealsOnDisk >= seal;
  }

  /**
   * Waits for a commit of its own, even an empty one, since each checks that the files are still
   * there. Returns false unless all that was sealed is on disk then.
   */
  synchronized boolean awaitOnDisk() {
    long seal = closed ? seals : ++seals;
    long shedBefore = entriesShed;
    dueWithin(HURRIED_NANOS);
    waitWhile(() -> !isOnDisk(seal) && !failing, 0);
    return isOnDisk(seal) && entriesShed == shedBefore;
  }

  synchronized boolean isFailing() {
    return failing;
  }

  synchronized boolean isClosed() {
    return closed;
  }

  /** The number of a lane's first entry that is not in the database. */
  synchronized long first(Lane lane) {
    return tail(lane).first;
  }

  /** The number after that of a lane's last sealed entry. */
  synchronized long end(Lane lane) {
    return tail(lane).first + tail(lane).sealed;
  }

  /** The number that a lane's next entry will have. */
  synchronized long next(Lane lane) {
    return tail(lane).first + tail(lane).entries.size();
  }

  synchronized EntryRange read(Lane lane, long from, long most) {
    Tail tail = tail(lane);
    EntryRange view =
        new EntryRange(tail.first, tail.entries.subList(0, tail.sealed)).slice(from, most);
    return new EntryRange(view.first(), new ArrayList<>(view.entries()));
  }

  /** Every change to a map that may not be in the database yet, with null for a removal. */
  synchronized Map<String, @Nullable String> pending(String map) {
    Map<String, @Nullable String> all = new HashMap<>();
    Stream.of(committing, sealed, open).forEach(changes -> all.putAll(changes.of(map)));
    return all;
  }

  /** Waits until a commit is due, or returns null after {@code patience}. */
  synchronized @Nullable Due awaitCommit(Duration patience) throws InterruptedException {
    long giveUpAtNanos = System.nanoTime() + patience.toNanos();
    while (!closed) {
      long now = System.nanoTime();
      if (dueAtNanos != null && dueAtNanos - now <= 0) {
        break;
      }
      if (giveUpAtNanos - now <= 0) {
        return null;
      }
      long until = dueAtNanos == null ? giveUpAtNanos : dueAtNanos;
      TimeUnit.NANOSECONDS.timedWait(this, Math.min(until - now, giveUpAtNanos - now));
    }
    dueAtNanos = null;
    if (seals == sealsOnDisk && !closed) {
      return null;
    }
    StateChanges newChanges = sealed;
    committing.putAll(newChanges);
    sealed = new StateChanges();
    List<EntryRange> all = new ArrayList<>();
    List<EntryRange> news = new ArrayList<>();
    for (Lane lane : Lane.ALL) {
      EntryRange range = read(lane, 0, Long.MAX_VALUE);
      all.add(range);
      news.add(range.slice(tail(lane).untaken, Long.MAX_VALUE));
      tail(lane).untaken = range.end();
    }
    return new Due(new Commit(all, committing), new Commit(news, newChanges), seals);
  }

  /** The database has a commit, so memory need not. */
  synchronized void stored(Due commit) {
    Lane.ALL.forEach(lane -> discard(lane, commit.all().range(lane).entries().size()));
    committing = new StateChanges();
    durable(commit);
  }

  synchronized void durable(Due commit) {
    sealsOnDisk = commit.seals();
    failing = false;
    notifyAll();
  }

  /** The commit stays here, to be tried again with what has come since. */
  synchronized void retry(boolean diskIsFailing) {
    failing = diskIsFailing;
    seals++;
    dueWithin(0);
    notifyAll();
  }

  /** Gives up a lane's oldest entries until the rest fit in memory. For a disk that is failing. */
  synchronized EntryLog.Span shed(Lane lane) {
    Tail tail = tail(lane);
    int count = 0;
    for (long excess = bytes - budget.bufferBytes(); excess > 0 && count < tail.sealed; count++) {
      excess -= tail.entries.get(count).length();
    }
    discard(lane, count);
    entriesShed += count;
    return new EntryLog.Span(tail.first - count, tail.first);
  }

  synchronized void close() {
    closed = true;
    notifyAll();
  }

  private void discard(Lane lane, int count) {
    Tail tail = tail(lane);
    List<PackedEntry> gone = tail.entries.subList(0, count);
    for (PackedEntry entry : gone) {
      bytes -= entry.length();
    }
    gone.clear();
    tail.first += count;
    tail.sealed -= count;
  }

  private void dueWithin(long nanos) {
    long due = System.nanoTime() + nanos;
    if (dueAtNanos == null || due - dueAtNanos < 0) {
      dueAtNanos = due;
      notifyAll();
    }
  }

  private Tail tail(Lane lane) {
    return tails[lane.ordinal()];
  }
}
