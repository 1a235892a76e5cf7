package io.dormouse.config.scenario;

import java.time.Duration;

/**
 * Readings that some nodes take and send to the sink.
 *
 * @param every the interval at each source, or its mean for random arrivals
 * @param critical the share of the readings that are marked critical, from 0 to 1
 */
public record Flow(
    Selection from, Duration every, Period between, Arrivals arrivals, double critical) {

  public Flow {
    Require.that(every.compareTo(Duration.ofMillis(1)) >= 0, "every must be at least 1 ms");
    Require.share(critical, "critical");
  }

  /** Ordinary readings at a steady rate, throughout the run. */
  public static Flow periodic(Selection from, Duration every) {
    return new Flow(from, every, Period.ALWAYS, Arrivals.PERIODIC, 0);
  }

  /** Critical readings at random moments, throughout the run. */
  public static Flow events(Selection from, Duration meanInterval) {
    return new Flow(from, meanInterval, Period.ALWAYS, Arrivals.RANDOM, 1);
  }

  public Flow during(Duration start, Duration end) {
    return new Flow(from, every, new Period(start, end), arrivals, critical);
  }

  public Flow withEvery(Duration interval) {
    return new Flow(from, interval, between, arrivals, critical);
  }

  /** How a source spaces its readings. */
  public enum Arrivals {
    /** Evenly, from a random point of the first interval. */
    PERIODIC,
    /** As a Poisson process. */
    RANDOM
  }
}
