package io.dormouse.radio.time;

import java.util.Objects;
import java.util.PriorityQueue;
import org.jspecify.annotations.Nullable;

/** Tasks in order of their due time, and of their arrival among equals. */
final class TimerQueue {
  private static final int LEAST_SWEPT = 1024;

  private final PriorityQueue<Entry> entries = new PriorityQueue<>();
  private long added;
  private int sweepAtSize = LEAST_SWEPT;

  Scheduler.Timer add(long dueNanos, Runnable task) {
    // A distant timer that is set anew for each frame would fill the heap with cancelled ones.
    if (entries.size() >= sweepAtSize) {
      entries.removeIf(waiting -> waiting.task == null);
      sweepAtSize = Math.max(LEAST_SWEPT, 2 * entries.size());
    }
    Entry entry = new Entry(dueNanos, added++, task);
    entries.add(entry);
    return entry;
  }

  /** When the next task is due, or {@code Long.MAX_VALUE} if there is none. */
  long nextDueNanos() {
    while (!entries.isEmpty() && entries.element().task == null) {
      entries.remove();
    }
    return entries.isEmpty() ? Long.MAX_VALUE : entries.element().dueNanos;
  }

  /** Removes the task that {@link #nextDueNanos} has just announced. */
  Runnable take() {
    return Objects.requireNonNull(entries.remove().task);
  }

  private static final class Entry implements Scheduler.Timer, Comparable<Entry> {
    private final long dueNanos;
    private final long order;
    private @Nullable Runnable task;

    Entry(long dueNanos, long order, Runnable task) {
      this.dueNanos = dueNanos;
      this.order = order;
      this.task = task;
    }

    @Override
    public void cancel() {
      task = null;
    }

    @Override
    public int compareTo(Entry other) {
      int byTime = Long.compare(dueNanos, other.dueNanos);
      return byTime != 0 ? byTime : Long.compare(order, other.order);
    }
  }
}
