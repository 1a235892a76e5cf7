package io.dormouse.radio.time;

import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.Executor;

/**
 * The thread that owns some state, with its clocks. Only {@link #execute} may be called from other
 * threads; it makes them wait while the queue is full, so nothing is dropped.
 */
public interface Scheduler extends Executor {
  /** Wall time, for stamps. It may step. */
  Instant now();

  /** Time since the scheduler started, for intervals. It never steps. */
  Duration uptime();

  Timer schedule(Duration delay, Runnable task);

  /** Runs a task after each period, until cancelled. */
  default Timer every(Duration period, Runnable task) {
    class Repeating implements Timer, Runnable {
      private Timer next = schedule(period, this);

      @Override
      public void run() {
        next = schedule(period, this);
        task.run();
      }

      @Override
      public void cancel() {
        next.cancel();
      }
    }
    return new Repeating();
  }

  /** A task that is yet to run. */
  @FunctionalInterface
  interface Timer {
    /** Stands in where no task is waiting. */
    Timer NONE = () -> {};

    void cancel();
  }
}
