package io.dormouse.gateway.internal.running;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class ThreadsTest {
  private final Threads threads = new Threads();

  @Test
  void aJobThatDiesIsRunAgainAndNamed() throws InterruptedException {
    assertThat(runsOfAJobThatDies(1)).isEqualTo(2);
    assertThat(threads.restarted()).containsExactly("journal");
    assertThat(threads.isFailing()).isFalse();
  }

  @Test
  void aJobThatKeepsDyingIsFailingAndIsStillRunAgain() throws InterruptedException {
    assertThat(runsOfAJobThatDies(5)).isEqualTo(6);
    assertThat(threads.isFailing()).isTrue();
  }

  @Test
  void aJobThatEndsIsLeftEnded() throws InterruptedException {
    assertThat(runsOfAJobThatDies(0)).isEqualTo(1);
    assertThat(threads.restarted()).isEmpty();
  }

  @Test
  void aPoolsDeadThreadIsNamedAndItsStopLeavesNoThread() throws InterruptedException {
    PoolThreads made = threads.pool("http");
    ExecutorService pool = Executors.newSingleThreadExecutor(made);
    CountDownLatch replaced = new CountDownLatch(1);
    Thread[] second = new Thread[1];
    pool.execute(
        () -> {
          throw new StackOverflowError();
        });
    pool.execute(
        () -> {
          second[0] = Thread.currentThread();
          replaced.countDown();
        });
    replaced.await();
    made.stop(pool);

    assertThat(second[0].isAlive()).isFalse();
    assertThat(threads.restarted()).containsExactly("http");
  }

  private int runsOfAJobThatDies(int times) throws InterruptedException {
    AtomicInteger runs = new AtomicInteger();
    threads
        .start(
            "journal",
            () -> {
              if (runs.incrementAndGet() <= times) {
                throw new OutOfMemoryError("in a shared heap");
              }
            })
        .join();
    return runs.get();
  }
}
