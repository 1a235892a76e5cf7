package io.dormouse.analytics.model;

import java.time.Duration;

/**
 * How a stock XBee in cyclic sleep spends its time.
 *
 * @param sampleEvery while it is awake; zero if it sends one frame of samples in each wake
 */
public record SleepCycle(Duration awake, Duration sleep, Duration sampleEvery) {
  public DutyCycle duty() {
    Duration period = awake.plus(sleep);
    return period.isZero()
        ? DutyCycle.ALWAYS_ON
        : DutyCycle.nearest(Durations.seconds(awake) / Durations.seconds(period));
  }

  public SleepCycle withSleep(Duration other) {
    return new SleepCycle(awake, other, sampleEvery);
  }

  /** The same wakes, with the sleep that gives them this share of the time. */
  public SleepCycle withDuty(DutyCycle duty) {
    double seconds = Durations.seconds(awake);
    return withSleep(Durations.ofSeconds(seconds / duty.fraction() - seconds));
  }

  /** From the last sample of one wake to the first of the next. */
  public Duration longestGap() {
    if (sampleEvery.isZero()) {
      return sleep.plus(awake);
    }
    long afterLastMillis = Math.floorMod(awake.toMillis() - 1, sampleEvery.toMillis()) + 1;
    return sleep.plusMillis(afterLastMillis);
  }

  /** For an operator, such as "a sample every 7.5 s". */
  public String describeSamples() {
    String gap = Durations.describe(longestGap());
    return sampleEvery.isZero()
        ? "a sample every " + gap
        : "a sample every %s while awake for %s, then none for %s"
            .formatted(Durations.describe(sampleEvery), Durations.describe(awake), gap);
  }
}
