package io.dormouse.gateway.loop;

import io.dormouse.radio.time.Scheduler;
import java.time.Duration;
import java.time.Instant;
import java.util.function.Consumer;

/** Notices that the wall clock has stepped, by holding it against the clock that never does. */
final class ClockWatch {
  /** Well above what slewing or a pause between the two readings can account for. */
  private static final Duration SMALLEST_STEP = Duration.ofSeconds(5);

  private final Scheduler scheduler;
  private final Consumer<Duration> onStep;
  private Instant start;

  ClockWatch(Scheduler scheduler, Consumer<Duration> onStep) {
    this.scheduler = scheduler;
    this.onStep = onStep;
    start = scheduler.now().minus(scheduler.uptime());
  }

  /** The wall time. If it has stepped, that is announced before anything can be stamped with it. */
  Instant now() {
    Instant now = scheduler.now();
    Instant apparentStart = now.minus(scheduler.uptime());
    long stepSeconds = apparentStart.getEpochSecond() - start.getEpochSecond();
    Instant previous = start;
    start = apparentStart;
    if (Math.abs(stepSeconds) > SMALLEST_STEP.toSeconds()) {
      onStep.accept(Duration.between(previous, apparentStart));
    }
    return now;
  }
}
