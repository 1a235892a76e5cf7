package io.dormouse.config.scenario;

import java.time.Duration;

/** A stretch of a run, counted from its start. It includes {@code from} but not {@code until}. */
public record Period(Duration from, Duration until) {
  /** From the start, for as long as any run lasts. */
  public static final Period ALWAYS = new Period(Duration.ZERO, Duration.ofDays(36_500));

  public Period {
    Require.notNegative(from, "between");
    Require.that(until.compareTo(from) > 0, "between must end after it starts");
  }
}
