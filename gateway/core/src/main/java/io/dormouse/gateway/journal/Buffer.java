package io.dormouse.gateway.journal;

import io.dormouse.config.settings.JournalSettings;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What is not in the database yet. The loop adds to it and seals it after each task; the writer
 * commits and the sinks read only what is sealed. Its lock also guards the cursors and the latest
 * states.
 */
final class Buffer {
  /** Of the time within which an entry must be on disk, the rest is for the commit itself. */
  private static final double SHARE_SPENT_GATHERING = 0.8;

  /** Even a flood of urgent entries is committed in groups. */
  private static final long HURRIED_NANOS = TimeUnit.MILLISECONDS.toNanos(5);

  private final Tail[] tails = new Tail[Lane.ALL.size()];
  private final Changes committing = new Changes();
  private Changes open = new Changes();
  private Changes sealed = new Changes();
  private Budget budget;
  private long gatherNanos;
  private long bytes;
  private long seals;
  private long sealsOnDisk;
  private @Nullable Long dueAtNanos;
  private boolean failing;
  private boolean closed;

  /** One lane's end. */
  private static final class Tail {
    final List<Packed> entries = new ArrayList<>();
    long first;
    int sealed;
  }

  /**
   * All that was sealed at one moment and is not in the database.
   *
   * @param runs one for each lane
   * @param newChanges those of {@code allChanges} that no earlier commit had
   */
  record Commit(List<Run> runs, Changes allChanges, Changes newChanges, long seals) {}

  Buffer(JournalSettings settings, ToLongFunction<Lane> next) {
    budget = new Budget(settings.maxSize());
    update(settings);
    for (Lane lane : Lane.ALL) {
      tails[lane.ordinal()] = new Tail();
      tail(lane).first = next.applyAsLong(lane);
    }
  }

  synchronized void update(JournalSettings settings) {
    budget = new Budget(settings.maxSize());
    gatherNanos = (long) (settings.onDiskWithin().toNanos() * SHARE_SPENT_GATHERING);
  }

  synchronized void add(Lane lane, Packed entry) {
    tail(lane).entries.add(entry);
    bytes += entry.length();
  }

  synchronized void put(String map, String key, @Nullable String value) {
    open.put(map, key, value);
  }

  /** Adds a change that belongs to no task, to be committed within {@code delay}. */
  synchronized void putSealed(String map, String key, @Nullable String value, Duration delay) {
    sealed.put(map, key, value);
    seals++;
    dueWithin(delay.toNanos());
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
      open = new Changes();
    }
    if (news) {
      seals++;
      dueWithin(bytes >= budget.commitBytes() ? 0 : gatherNanos);
    }
    return hurry ? hurry() : seals;
  }

  /** Has what is sealed committed at once. Returns the number of the last seal. */
  synchronized long hurry() {
    if (seals > sealsOnDisk) {
      dueWithin(HURRIED_NANOS);
    }
    return seals;
  }

  /** Holds the loop back while the disk is behind, unless waiting would not help. */
  synchronized void awaitRoom() throws InterruptedException {
    while (bytes >= budget.bufferBytes() && seals > sealsOnDisk && !failing && !closed) {
      wait();
    }
  }

  synchronized boolean isOnDisk(long seal) {
    return sealsOnDisk >= seal;
  }

  /** Returns false if the disk takes no writes. */
  synchronized boolean awaitOnDisk(long seal) throws InterruptedException {
    while (!isOnDisk(seal) && !failing && !closed) {
      wait();
    }
    return isOnDisk(seal);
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

  synchronized Run read(Lane lane, long from, long most) {
    Tail tail = tail(lane);
    Run view = new Run(tail.first, tail.entries.subList(0, tail.sealed)).slice(from, most);
    return new Run(view.first(), new ArrayList<>(view.entries()));
  }

  /** Every change that may not be on disk yet. */
  synchronized Changes pending() {
    Changes all = new Changes();
    Stream.of(committing, sealed, open).forEach(all::putAll);
    return all;
  }

  /** Waits until a commit is due, or returns null after {@code patience}. */
  synchronized @Nullable Commit awaitCommit(Duration patience) throws InterruptedException {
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
    Changes newChanges = sealed;
    committing.putAll(newChanges);
    sealed = new Changes();
    List<Run> runs = Lane.ALL.stream().map(lane -> read(lane, 0, Long.MAX_VALUE)).toList();
    return new Commit(runs, committing, newChanges, seals);
  }

  /** The database has a commit, so memory need not. */
  synchronized void stored(Commit commit) {
    Lane.ALL.forEach(lane -> discard(lane, commit.runs().get(lane.ordinal()).entries().size()));
    committing.clear();
    durable(commit);
  }

  synchronized void durable(Commit commit) {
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
  synchronized Log.Span shed(Lane lane) {
    Tail tail = tail(lane);
    int count = 0;
    for (long excess = bytes - budget.bufferBytes(); excess > 0 && count < tail.sealed; count++) {
      excess -= tail.entries.get(count).length();
    }
    discard(lane, count);
    return new Log.Span(tail.first - count, tail.first);
  }

  synchronized void close() {
    closed = true;
    notifyAll();
  }

  private void discard(Lane lane, int count) {
    Tail tail = tail(lane);
    List<Packed> gone = tail.entries.subList(0, count);
    for (Packed entry : gone) {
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
