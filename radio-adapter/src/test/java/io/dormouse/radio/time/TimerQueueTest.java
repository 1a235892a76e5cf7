package io.dormouse.radio.time;

import static io.dormouse.radio.Waiting.patiently;
import static org.assertj.core.api.Assertions.assertThat;

import java.lang.ref.WeakReference;
import org.junit.jupiter.api.Test;

class TimerQueueTest {
  @Test
  void letsGoOfCancelledTimersLongBeforeTheyAreDue() {
    TimerQueue timers = new TimerQueue();
    timers.add(1, () -> {});
    WeakReference<Scheduler.Timer> first = new WeakReference<>(cancelled(timers));

    for (int i = 0; i < 5000; i++) {
      cancelled(timers);
    }

    patiently()
        .until(
            () -> {
              System.gc();
              return first.refersTo(null);
            });
    assertThat(timers.nextDueNanos()).isOne();
  }

  private static Scheduler.Timer cancelled(TimerQueue timers) {
    Scheduler.Timer timer = timers.add(1000, () -> {});
    timer.cancel();
    return timer;
  }
}
