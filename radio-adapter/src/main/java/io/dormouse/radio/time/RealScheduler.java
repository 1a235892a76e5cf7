package io.dormouse.radio.time;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A scheduler with a thread of its own. Only {@link #close} ends that: a task that throws is
 * logged, an interrupt is ignored, and the rest go on.
 */
public final class RealScheduler implements Scheduler, AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(RealScheduler.class);
  private static final int QUEUE_CAPACITY = 1024;

  private final BlockingQueue<Runnable> inbox = new ArrayBlockingQueue<>(QUEUE_CAPACITY);
  private final TimerQueue timers = new TimerQueue();
  private final long startNanos = System.nanoTime();
  private final Clock wall;
  private final Thread thread;
  private volatile boolean closed;
  private volatile @Nullable Duration failedAt;

  public RealScheduler(String threadName) {
    this(threadName, Clock.systemUTC());
  }

  public RealScheduler(String threadName, Clock wall) {
    this.wall = wall;
    thread = new Thread(this::run, threadName);
    thread.start();
  }

  @Override
  public Instant now() {
    return wall.instant();
  }

  @Override
  public Duration uptime() {
    return Duration.ofNanos(nanos());
  }

  @Override
  public Timer schedule(Duration delay, Runnable task) {
    if (!onOwnThread()) {
      throw new IllegalStateException("only the thread " + thread.getName() + " may set timers");
    }
    return timers.add(nanos() + delay.toNanos(), task);
  }

  /** Queues a task. Once the scheduler is closed, tasks are dropped. */
  @Override
  public void execute(Runnable task) {
    if (onOwnThread()) {
      // Waiting for room in our own queue would never end.
      timers.add(nanos(), task);
      return;
    }
    try {
      boolean queued = false;
      while (!queued && !closed) {
        queued = inbox.offer(task, 100, TimeUnit.MILLISECONDS);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  /** Runs a task on this scheduler's thread and waits for its result or its exception. */
  public <T> T call(Supplier<T> task) {
    if (onOwnThread()) {
      return task.get();
    }
    FutureTask<T> result = new FutureTask<>(task::get);
    execute(result);
    try {
      while (thread.isAlive() || result.isDone()) {
        try {
          return result.get(100, TimeUnit.MILLISECONDS);
        } catch (TimeoutException e) {
          LOG.trace("still waiting for {}", thread.getName());
        }
      }
      throw new RejectedExecutionException("the gateway has stopped");
    } catch (ExecutionException e) {
      throw e.getCause() instanceof RuntimeException cause ? cause : new IllegalStateException(e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new RejectedExecutionException("interrupted while waiting for " + thread.getName(), e);
    }
  }

  /** Whether a task has thrown within this time. For any thread. */
  public boolean hasFailedWithin(Duration time) {
    Duration at = failedAt;
    return at != null && uptime().minus(at).compareTo(time) < 0;
  }

  /** Runs what other threads have already queued, then ends the thread. */
  @Override
  public void close() {
    boolean interrupted = Thread.interrupted(); // It would keep the last task out of the queue.
    execute(() -> closed = true);
    try {
      if (!onOwnThread()) {
        thread.join();
      }
    } catch (InterruptedException e) {
      interrupted = true;
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  private void run() {
    while (!closed) {
      try {
        turn();
      } catch (Throwable failure) {
        // In a shared heap, memory may run out through no fault of ours, and come back.
        log(failure);
      }
    }
  }

  private void turn() throws InterruptedException {
    long now = nanos();
    while (timers.nextDueNanos() <= now) {
      runLogged(timers.take());
    }
    Runnable task = inbox.poll(timers.nextDueNanos() - nanos(), TimeUnit.NANOSECONDS);
    if (task != null) {
      runLogged(task);
    }
  }

  private void runLogged(Runnable task) {
    try {
      task.run();
    } catch (Throwable failure) {
      log(failure);
    }
  }

  private void log(Throwable failure) {
    try {
      failedAt = uptime();
      LOG.error("a task failed on {}", thread.getName(), failure);
    } catch (Throwable ignored) {
      // Logging takes memory too.
    }
  }

  private boolean onOwnThread() {
    return Thread.currentThread().equals(thread);
  }

  private long nanos() {
    return System.nanoTime() - startNanos;
  }
}
