package io.dormouse.gateway.sink;

import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import okhttp3.ConnectionPool;
import okhttp3.internal.concurrent.TaskRunner;
import okhttp3.internal.connection.RealConnectionPool;

/**
 * An OkHttp connection pool that is cleaned on a thread of ours. Every pool that the public API
 * makes shares one JVM-wide thread, which would outlive a stopped bundle by a minute. No other
 * class may use OkHttp's internals.
 */
final class OwnConnectionPool implements AutoCloseable {
  private final TaskRunner.RealBackend cleaner;
  private final ConnectionPool pool;

  OwnConnectionPool(ThreadFactory threads) {
    cleaner = new TaskRunner.RealBackend(threads);
    pool =
        new ConnectionPool(new RealConnectionPool(new TaskRunner(cleaner), 1, 1, TimeUnit.MINUTES));
  }

  ConnectionPool pool() {
    return pool;
  }

  @Override
  public void close() {
    pool.evictAll();
    cleaner.shutdown();
  }
}
