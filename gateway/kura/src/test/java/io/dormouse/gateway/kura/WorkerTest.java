package io.dormouse.gateway.kura;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.dormouse.gateway.internal.running.Threads;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class WorkerTest {
  private static final Duration PATIENCE = Duration.ofMinutes(1);

  private final Threads threads = new Threads();
  private final AtomicInteger reviews = new AtomicInteger();
  private final AtomicInteger cleanUps = new AtomicInteger();

  @Test
  void reviewsGoOnAfterAnErrorOrAnInterrupt() throws InterruptedException {
    Runnable review =
        () -> {
          if (reviews.incrementAndGet() == 1) {
            throw new OutOfMemoryError("in a test");
          }
          Thread.currentThread().interrupt();
        };
    Worker worker = new Worker(threads, Duration.ofMillis(1), review, cleanUps::incrementAndGet);

    await().atMost(PATIENCE).until(() -> reviews.get() > 3);
    assertThat(worker.stop(PATIENCE)).isTrue();
    assertThat(threads.restarted()).containsExactly("component");
    assertThat(cleanUps).hasValue(1);
  }

  @Test
  void itWakesAndStopsBeforeItsIntervalEvenIfTheCleanUpFails() throws InterruptedException {
    Runnable cleanUp =
        () -> {
          cleanUps.incrementAndGet();
          throw new StackOverflowError("in a test");
        };
    Worker worker = new Worker(threads, Duration.ofDays(1), reviews::incrementAndGet, cleanUp);
    await().atMost(PATIENCE).until(() -> reviews.get() == 1);

    worker.wake();
    await().atMost(PATIENCE).until(() -> reviews.get() == 2);
    assertThat(worker.stop(PATIENCE)).isTrue();
    assertThat(cleanUps).hasValue(1);
  }
}
