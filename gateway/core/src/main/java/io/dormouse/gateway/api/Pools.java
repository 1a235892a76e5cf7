package io.dormouse.gateway.api;

import java.util.concurrent.ExecutorService;
import java.util.concurrent.TimeUnit;
import org.slf4j.LoggerFactory;

/**
 * Ends thread pools so that no thread outlives the gateway.
 *
 * @deprecated The gateway no longer uses this. Call {@link ExecutorService#shutdownNow} and {@link
 *     ExecutorService#awaitTermination}.
 */
@Deprecated
public final class Pools {
  private Pools() {}

  public static void stop(ExecutorService pool) {
    pool.shutdownNow();
    try {
      if (!pool.awaitTermination(10, TimeUnit.SECONDS)) {
        LoggerFactory.getLogger(Pools.class).warn("a thread is still busy after the stop");
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
