package io.dormouse.radio.time;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.RejectedExecutionException;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class RealSchedulerTest {
  @Test
  void anErrorInOneTaskDoesNotEndTheThread() {
    try (RealScheduler scheduler = new RealScheduler("test")) {
      scheduler.execute(
          () -> {
            throw new OutOfMemoryError("as if the heap were full");
          });

      assertThat(scheduler.call(() -> "still turning")).isEqualTo("still turning");
    }
  }

  @Test
  void anInterruptDoesNotEndTheThread() {
    try (RealScheduler scheduler = new RealScheduler("test")) {
      scheduler.execute(() -> Thread.currentThread().interrupt());

      assertThat(scheduler.call(() -> "still turning")).isEqualTo("still turning");
    }
  }

  @Test
  void aFailureThatCannotEvenBeLoggedDoesNotEndTheThread() {
    try (RealScheduler scheduler = new RealScheduler("test")) {
      scheduler.execute(
          () -> {
            throw new IllegalStateException() {
              @Override
              public String getMessage() {
                throw new OutOfMemoryError("as if the heap were still full");
              }
            };
          });

      assertThat(scheduler.call(() -> "still turning")).isEqualTo("still turning");
    }
  }

  @Test
  void anInterruptedThreadCanCloseIt() {
    RealScheduler scheduler = new RealScheduler("test");
    Thread own = scheduler.call(Thread::currentThread);

    Thread.currentThread().interrupt();
    scheduler.close();

    assertThat(Thread.interrupted()).isTrue();
    assertThat(own.isAlive()).isFalse();
  }

  @Test
  void closeRunsWhatIsQueuedAndRefusesTheRest() {
    RealScheduler scheduler = new RealScheduler("test");
    List<Integer> ran = new ArrayList<>();
    IntStream.range(0, 5000).forEach(i -> scheduler.execute(() -> ran.add(i)));

    scheduler.close();

    assertThat(ran).hasSize(5000).isSorted();
    assertThatThrownBy(() -> scheduler.call(() -> 1))
        .isInstanceOf(RejectedExecutionException.class);
  }
}
