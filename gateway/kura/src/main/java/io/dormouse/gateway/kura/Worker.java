package io.dormouse.gateway.kura;

import io.dormouse.gateway.internal.running.Threads;
import java.time.Duration;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The component's thread. It repeats a review until it is stopped, whatever the review throws. */
final class Worker {
  private static final Logger LOG = LoggerFactory.getLogger(Worker.class);

  private final Semaphore wakeUps = new Semaphore(0);
  private final Duration interval;
  private final Runnable review;
  private final Runnable cleanUp;
  private final Thread thread;
  private volatile boolean stopping;

  Worker(Threads threads, Duration interval, Runnable review, Runnable cleanUp) {
    this.interval = interval;
    this.review = review;
    this.cleanUp = cleanUp;
    thread = threads.start("component", this::run);
  }

  /** Brings the next review forward. */
  void wake() {
    wakeUps.release();
  }

  /** Returns whether the thread has cleaned up and ended within the limit. */
  boolean stop(Duration limit) throws InterruptedException {
    stopping = true;
    wake();
    thread.join(limit.toMillis());
    return !thread.isAlive();
  }

  private void run() {
    while (!stopping) {
      review.run();
      awaitTurn();
    }
    try {
      cleanUp.run();
    } catch (RuntimeException | Error e) {
      LOG.error("Dormouse has not stopped cleanly", e);
    }
  }

  private void awaitTurn() {
    try {
      if (wakeUps.tryAcquire(interval.toNanos(), TimeUnit.NANOSECONDS)) {
        wakeUps.drainPermits();
      }
    } catch (InterruptedException e) {
      // Kura's code runs on this thread too. Only a stop may end it, or the gateway is orphaned.
      LOG.debug("The component's thread was interrupted", e);
    }
  }
}
