package io.dormouse.testbed.digimesh;

import java.time.Duration;
import java.util.function.BiConsumer;
import java.util.function.Supplier;

/** The time in which a simulated mesh runs, whether virtual or real. */
record Timeline(Supplier<Duration> uptime, BiConsumer<Duration, Runnable> timer) {
  long nowMillis() {
    return uptime.get().toMillis();
  }

  void after(long millis, Runnable task) {
    timer.accept(Duration.ofMillis(Math.max(0, millis)), task);
  }
}
