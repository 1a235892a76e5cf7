package io.dormouse.analytics.auto;

import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.Traffic;
import java.time.Duration;
import java.time.Instant;

/**
 * A node's readings a second, from the longest stretch of the past that agrees with all shorter
 * ones (Lepski's method). A steady source is averaged over all that is remembered, while a burst
 * shows after four or five readings.
 */
final class ReadingRate {
  /** Three standard deviations of the square root of a Poisson count. */
  private static final double NOISE = 1.5;

  private static final double LEAST_SPAN_SECONDS = 1;

  private ReadingRate() {}

  /**
   * Estimates the rate.
   *
   * @param watchedSeconds for how long readings would have been seen, had there been any
   */
  static double of(Traffic traffic, Instant now, double watchedSeconds) {
    double[] ages =
        traffic.recent().stream()
            .mapToDouble(arrival -> Durations.seconds(Duration.between(arrival.takenAt(), now)))
            .sorted()
            .toArray();
    double lowest = 0;
    double highest = Double.POSITIVE_INFINITY;
    double rate = 0;
    boolean complete = ages.length < Traffic.RECENT;
    for (int count = 0; count < ages.length + (complete ? 1 : 0); count++) {
      // So many readings are younger than this.
      double span = count < ages.length ? ages[count] : watchedSeconds;
      span = Math.max(LEAST_SPAN_SECONDS, count == 0 ? span : Math.max(span, ages[count - 1]));
      double mean = Math.max(count, 0.5) / span;
      if (mean < lowest || mean > highest) {
        break;
      }
      rate = mean;
      lowest = Math.max(lowest, Math.pow(Math.max(0, Math.sqrt(count) - NOISE), 2) / span);
      highest = Math.min(highest, Math.pow(Math.sqrt(count + 1) + NOISE, 2) / span);
    }
    return rate;
  }
}
