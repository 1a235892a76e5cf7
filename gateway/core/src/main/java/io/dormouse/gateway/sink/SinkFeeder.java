package io.dormouse.gateway.sink;

import io.dormouse.analytics.model.Durations;
import io.dormouse.gateway.internal.running.Threads;
import io.dormouse.gateway.journal.Cursor;
import io.dormouse.gateway.journal.Journal;
import io.dormouse.radio.time.Backoff;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The thread that feeds one sink from the journal, and moves its cursor as it acknowledges. */
final class SinkFeeder {
  private static final Logger LOG = LoggerFactory.getLogger(SinkFeeder.class);
  private static final Duration IDLE = Duration.ofSeconds(2);
  private static final Duration ANSWER_POLL = Duration.ofMillis(500);

  /** A server that refuses entries is asked no faster than this, as each try may cost it dearly. */
  private static final Backoff AFTER_REFUSAL =
      new Backoff(Duration.ofMillis(250), Duration.ofSeconds(10));

  private final String name;
  private final Sink sink;
  private final Sink.Pace pace;
  private final Cursor cursor;
  private final SetAsideFile setAside;
  private final RefusalTriage triage;
  private final Thread thread;
  private final Deque<Sent> unanswered = new ArrayDeque<>();
  private final CountDownLatch stopping = new CountDownLatch(1);
  private int unansweredEntries;
  private int failures;
  private volatile boolean connected;
  private volatile @Nullable String lastError;

  /** A batch, and how many of its entries the sink was given. */
  private record Sent(Cursor.Batch batch, int entries) {}

  SinkFeeder(String name, Sink sink, Journal journal, SetAsideFile setAside, Threads threads) {
    this.name = name;
    this.sink = sink;
    this.pace = sink.pace();
    this.cursor = journal.cursor(name, sink::accepts, pace.patienceForClock());
    this.setAside = setAside;
    triage = new RefusalTriage(name, sink, cursor, setAside);
    thread = threads.start("sink-" + name, this::run);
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

  /** Ends only when it is asked to, whatever a host's sink throws or does to the thread. */
  private void run() throws InterruptedException {
    while (!(Thread.interrupted() && isStopping())) {
      boolean last = isStopping();
      try {
        if (!feedOneBatch() && last && unanswered.isEmpty()) {
          return;
        }
      } catch (Exception e) {
        Thread.interrupted();
        if (isStopping() || stopping.await(fail(e).toMillis(), TimeUnit.MILLISECONDS)) {
          return;
        }
      } catch (Throwable e) {
        if (isStopping()) {
          return;
        }
        fail(e);
        throw e;
      }
    }
  }

  /** Returns false if there was nothing to send. */
  private boolean feedOneBatch() throws IOException, InterruptedException {
    if (connect()) {
      forgetUnanswered();
      cursor.restate();
      return true;
    }
    Cursor.Batch batch = cursor.next(pace.batch());
    if (batch != null) {
      int sent = triage.deliver(batch.entries());
      unanswered.add(new Sent(batch, sent));
      unansweredEntries += sent;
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

  private boolean connect() throws IOException, InterruptedException {
    try {
      return sink.connect();
    } catch (IOException | RuntimeException e) {
      cursor.peek(pace.batch());
      throw e;
    }
  }

  private void awaitEntries() {
    if (!isStopping()) {
      cursor.await(1, unanswered.isEmpty() ? IDLE : ANSWER_POLL);
    } else if (!unanswered.isEmpty()) {
      cursor.await(1, Duration.ofMillis(5));
    }
  }

  private void acknowledgeAnswered() throws IOException {
    int open = sink.unacknowledged();
    while (!unanswered.isEmpty() && unansweredEntries - unanswered.element().entries() >= open) {
      Sent sent = unanswered.remove();
      unansweredEntries -= sent.entries();
      cursor.acknowledge(sent.batch());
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
  private Duration fail(Throwable cause) {
    forgetUnanswered();
    cursor.rewind();
    String error = FailureText.of(cause);
    if (lastError == null) {
      LOG.warn(
          "Cannot send to {}: {}. The journal keeps its entries until it is back.", name, error);
    }
    connected = false;
    lastError = error;
    Duration wait = pace.retry().after(++failures);
    if (cause instanceof UnclearRefusalException) {
      return Durations.max(wait, AFTER_REFUSAL.after(failures));
    }
    return cause instanceof HttpStatusException status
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
