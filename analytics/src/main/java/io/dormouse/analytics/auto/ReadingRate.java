package io.dormouse.analytics.auto;

import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.Traffic;
import java.time.Duration;
import java.time.Instant;

/**
 * A node's readings a second, since the last time that their pace clearly changed. A steady source
 * is averaged over all that is remembered, while a burst shows after four or five readings.
 */
final class ReadingRate {
  /** The log-likelihood ratio that chance reaches about once in 300 readings. */
  private static final double CLEAR = 6;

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
            .map(age -> Math.max(LEAST_SPAN_SECONDS, age))
            .sorted()
            .toArray();
    // The oldest of a full memory only marks where the span starts.
    boolean full = ages.length == Traffic.RECENT;
    int count = full ? ages.length - 1 : ages.length;
    double oldest = ages.length == 0 ? 0 : ages[ages.length - 1];
    return sinceLastChange(ages, count, full ? oldest : Math.max(oldest, watchedSeconds));
  }

  /** Splits the span where two Poisson rates fit best, if they fit clearly better than one. */
  private static double sinceLastChange(double[] ages, int count, double span) {
    int split = -1;
    double best = logLikelihood(count, span) + CLEAR;
    for (int recent = 0; recent < count && ages[recent] < span; recent++) {
      double fit =
          logLikelihood(recent, ages[recent]) + logLikelihood(count - recent, span - ages[recent]);
      if (fit > best) {
        best = fit;
        split = recent;
      }
    }
    return split < 0 ? Math.max(count, 0.5) / span : sinceLastChange(ages, split, ages[split]);
  }

  private static double logLikelihood(int count, double span) {
    return count == 0 ? 0 : count * Math.log(count / span);
  }
}
