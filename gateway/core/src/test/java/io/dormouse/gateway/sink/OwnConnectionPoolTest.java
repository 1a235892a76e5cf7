package io.dormouse.gateway.sink;

import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.gateway.internal.running.PoolThreads;
import io.dormouse.gateway.internal.running.Threads;
import io.dormouse.testbed.StandInServer;
import io.dormouse.testbed.StandInServer.Answer;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import okhttp3.OkHttpClient;
import okhttp3.Request;
import org.junit.jupiter.api.Test;

/** This fails if an upgrade of OkHttp changes the internals that the pool relies on. */
class OwnConnectionPoolTest {
  @Test
  void itKeepsAConnectionAndStartsNoThreadButOurs() throws IOException {
    PoolThreads threads = new Threads().pool("cleaner");
    AtomicInteger made = new AtomicInteger();
    try (StandInServer server = new StandInServer(request -> new Answer(204));
        OwnConnectionPool own =
            new OwnConnectionPool(
                task -> {
                  made.incrementAndGet();
                  return threads.newThread(task);
                })) {
      new OkHttpClient.Builder()
          .connectionPool(own.pool())
          .readTimeout(Duration.ZERO)
          .writeTimeout(Duration.ZERO)
          .build()
          .newCall(new Request.Builder().url(server.url()).build())
          .execute()
          .close();

      assertThat(own.pool().idleConnectionCount()).isOne();
      assertThat(made).hasValueGreaterThan(0);
    } finally {
      threads.stop(Executors.newSingleThreadExecutor());
    }
    assertThat(SinkRig.threadsOfSinks()).isEmpty();
  }
}
