package io.dormouse.radio.time;

import io.dormouse.analytics.model.Durations;
import java.time.Duration;

/** Waits that double from {@code first} up to {@code longest}. */
public record Backoff(Duration first, Duration longest) {
  /** The wait after so many failures in a row, counting from 1. */
  public Duration after(int failures) {
    int doublings = Math.min(Math.max(failures - 1, 0), 30);
    return Durations.min(first.multipliedBy(1L << doublings), longest);
  }
}
