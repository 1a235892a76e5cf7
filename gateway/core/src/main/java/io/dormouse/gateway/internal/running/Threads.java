package io.dormouse.gateway.internal.running;

import io.dormouse.radio.time.Backoff;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The owner of a gateway's threads. It runs a job again when that dies, and says so for a while
 * afterwards, so that health is never good while a part is dead. Any thread may call it.
 */
public final class Threads {
  private static final Logger LOG = LoggerFactory.getLogger(Threads.class);
  private static final Backoff RESTART = new Backoff(Duration.ofMillis(50), Duration.ofSeconds(10));

  /** A job that has lived for this long since its last death is well again. */
  private static final Duration RECOVERY = Duration.ofMinutes(1);

  /** So many deaths with no recovery between them mean that starting again does not help. */
  private static final int HOPELESS = 5;

  private final Map<String, Deaths> deaths = new ConcurrentHashMap<>();

  /** Work that goes on until it returns or is interrupted, and that can be begun again. */
  @FunctionalInterface
  public interface Job {
    void run() throws InterruptedException;
  }

  private record Deaths(int inARow, long lastNanos) {
    boolean areRecent() {
      return System.nanoTime() - lastNanos < RECOVERY.toNanos();
    }
  }

  /** Starts the thread {@code dormouse-NAME}, for the caller to interrupt and join. */
  public Thread start(String name, Job job) {
    Thread thread = new Thread(() -> keepRunning(name, job), "dormouse-" + name);
    thread.start();
    return thread;
  }

  /** For a pool, which replaces a dead thread by itself. */
  public PoolThreads pool(String name) {
    return new PoolThreads("dormouse-" + name, (thread, cause) -> died(name, cause));
  }

  /** The names of the threads that have died lately. */
  public List<String> restarted() {
    return deaths.entrySet().stream()
        .filter(thread -> thread.getValue().areRecent())
        .map(Map.Entry::getKey)
        .sorted()
        .toList();
  }

  /** Whether some thread dies whenever it is started again. */
  public boolean isFailing() {
    return deaths.values().stream().anyMatch(each -> each.areRecent() && each.inARow >= HOPELESS);
  }

  private void keepRunning(String name, Job job) {
    try {
      while (true) {
        try {
          job.run();
          return;
        } catch (InterruptedException e) {
          throw e;
        } catch (Throwable e) {
          TimeUnit.NANOSECONDS.sleep(RESTART.after(died(name, e)).toNanos());
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  /** Returns how often in a row. */
  private int died(String name, Throwable cause) {
    int inARow =
        deaths.merge(
                name,
                new Deaths(1, System.nanoTime()),
                (old, now) -> old.areRecent() ? new Deaths(old.inARow + 1, now.lastNanos) : now)
            .inARow;
    if (Integer.bitCount(inARow) == 1) {
      LOG.error("the thread {} has died ({} in a row), and starts again", name, inARow, cause);
    }
    Thread.UncaughtExceptionHandler host = Thread.getDefaultUncaughtExceptionHandler();
    if (inARow == HOPELESS && host != null) {
      host.uncaughtException(Thread.currentThread(), cause);
    }
    return inARow;
  }
}
