package io.dormouse.gateway.sink;

import io.dormouse.analytics.model.Durations;
import io.dormouse.gateway.journal.Cursor;
import io.dormouse.gateway.journal.Entry;
import io.dormouse.gateway.journal.Journal;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The thread that feeds one sink from the journal, and moves its cursor as it acknowledges. */
final class Pump {
  private static final Logger LOG = LoggerFactory.getLogger(Pump.class);
  private static final Duration IDLE = Duration.ofSeconds(2);
  private static final Duration ANSWER_POLL = Duration.ofMillis(500);

  private final String name;
  private final Sink sink;
  private final Sink.Pace pace;
  private final Cursor cursor;
  private final SetAside setAside;
  private final Thread thread;
  private final Deque<Cursor.Batch> unanswered = new ArrayDeque<>();
  private final CountDownLatch stopping = new CountDownLatch(1);
  private int unansweredEntries;
  private int failures;
  private volatile boolean connected;
  private volatile @Nullable String lastError;

  Pump(String name, Sink sink, Journal journal, SetAside setAside) {
    this.name = name;
    this.sink = sink;
    this.pace = sink.pace();
    this.cursor = journal.cursor(name, sink::accepts, pace.patienceForClock());
    this.setAside = setAside;
    thread = new Thread(this::run, "dormouse-sink-" + name);
    thread.start();
  }

  SinkVitals vitals() {
    return new SinkVitals(
        name, connected, lastError, cursor.backlog(), cursor.lag(), setAside.count(name));
  }

  /** Asks the thread to send what is left and end. */
  void finish() {
    stopping.countDown();
    LockSupport.unpark(thread);
  }

  /** Gives the thread until a deadline to finish. What it has not sent by then stays journalled. */
  void close(long deadlineNanos) {
    finish();
    try {
      TimeUnit.NANOSECONDS.timedJoin(thread, deadlineNanos - System.nanoTime());
      thread.interrupt();
      sink.close();
      thread.join();
    } catch (InterruptedException e) {
      thread.interrupt();
      sink.close();
      Thread.currentThread().interrupt();
    }
    cursor.close();
  }

  private void run() {
    try {
      while (!Thread.interrupted()) {
        boolean last = isStopping();
        try {
          if (!pumpOneBatch() && last && unanswered.isEmpty()) {
            return;
          }
        } catch (IOException | RuntimeException e) {
          if (isStopping() || stopping.await(fail(e).toMillis(), TimeUnit.MILLISECONDS)) {
            return;
          }
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  /** Returns false if there was nothing to send. */
  private boolean pumpOneBatch() throws IOException, InterruptedException {
    Cursor.Batch batch = cursor.next(pace.batch());
    if (sink.connect()) {
      forgetUnanswered();
      cursor.restate();
      return true;
    }
    if (batch != null) {
      deliver(batch.entries());
      unanswered.add(batch);
      unansweredEntries += batch.entries().size();
    }
    acknowledgeAnswered();
    succeed();
    if (batch == null) {
      awaitEntries();
    } else if (!pace.linger().isZero() && !isStopping()) {
      // Lingering saves requests at a trickle. In a flood it would only delay the flood's end.
      boolean flood = batch.entries().size() >= pace.batch() / 10;
      cursor.await(pace.batch(), flood ? pace.linger().dividedBy(8) : pace.linger());
    }
    return batch != null;
  }

  private void awaitEntries() {
    if (!isStopping()) {
      cursor.await(1, unanswered.isEmpty() ? IDLE : ANSWER_POLL);
    } else if (!unanswered.isEmpty()) {
      cursor.await(1, Duration.ofMillis(5));
    }
  }

  /** Sends entries, and closes in on any that are refused. */
  private void deliver(List<Entry> entries) throws IOException, InterruptedException {
    if (entries.isEmpty()) {
      return;
    }
    try {
      sink.send(entries);
    } catch (RefusedException e) {
      if (entries.size() == 1 || e.isOfWholeBatch()) {
        setAside.add(name, entries, String.valueOf(e.getMessage()));
        return;
      }
      for (List<Entry> part : split(entries)) {
        deliver(part);
      }
    }
  }

  /** By kind first, since a server that refuses one entry often refuses all of its kind. */
  private static Collection<List<Entry>> split(List<Entry> entries) {
    Map<Entry.Kind, List<Entry>> byKind =
        entries.stream().collect(Collectors.groupingBy(Entry::kind));
    int half = entries.size() / 2;
    return byKind.size() > 1
        ? byKind.values()
        : List.of(entries.subList(0, half), entries.subList(half, entries.size()));
  }

  private void acknowledgeAnswered() throws IOException {
    int open = sink.unacknowledged();
    while (!unanswered.isEmpty()
        && unansweredEntries - unanswered.element().entries().size() >= open) {
      Cursor.Batch batch = unanswered.remove();
      unansweredEntries -= batch.entries().size();
      cursor.acknowledge(batch);
    }
  }

  private void succeed() {
    if (lastError != null) {
      LOG.info("Sending to {} again.", name);
      lastError = null;
    }
    connected = true;
    failures = 0;
  }

  /** Returns how long to wait. */
  private Duration fail(Exception cause) {
    String error = Causes.describe(cause);
    if (lastError == null) {
      LOG.warn(
          "Cannot send to {}: {}. The journal keeps its entries until it is back.", name, error);
    }
    connected = false;
    lastError = error;
    forgetUnanswered();
    cursor.rewind();
    Duration wait = pace.retry().after(++failures);
    return cause instanceof Http.StatusException status
        ? Durations.max(wait, status.retryAfter())
        : wait;
  }

  private void forgetUnanswered() {
    unanswered.clear();
    unansweredEntries = 0;
  }

  private boolean isStopping() {
    return stopping.getCount() == 0;
  }
}
