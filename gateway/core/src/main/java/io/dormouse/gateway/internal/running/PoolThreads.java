package io.dormouse.gateway.internal.running;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import org.slf4j.LoggerFactory;

/** Makes the threads of one pool and remembers them, so that none outlives a stopped bundle. */
public final class PoolThreads implements ThreadFactory {
  private static final Duration PATIENCE = Duration.ofSeconds(10);

  private final String name;
  private final Thread.UncaughtExceptionHandler onDeath;
  private final List<Thread> made = new CopyOnWriteArrayList<>();

  PoolThreads(String name, Thread.UncaughtExceptionHandler onDeath) {
    this.name = name;
    this.onDeath = onDeath;
  }

  @Override
  public Thread newThread(Runnable task) {
    made.removeIf(thread -> thread.getState() == Thread.State.TERMINATED);
    Thread thread = new Thread(task, name);
    thread.setDaemon(true);
    thread.setUncaughtExceptionHandler(onDeath);
    made.add(thread);
    return thread;
  }

  /** Shuts the pool down, interrupts its threads and waits for them to end. */
  public void stop(ExecutorService pool) {
    pool.shutdownNow();
    made.forEach(Thread::interrupt);
    long deadlineNanos = System.nanoTime() + PATIENCE.toNanos();
    try {
      for (Thread thread : made) {
        TimeUnit.NANOSECONDS.timedJoin(thread, deadlineNanos - System.nanoTime());
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    if (made.stream().anyMatch(Thread::isAlive)) {
      LoggerFactory.getLogger(PoolThreads.class).warn("{} is still busy after the stop", name);
    }
  }
}
