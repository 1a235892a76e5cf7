package io.dormouse.gateway.staged;

import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.Node;
import io.dormouse.analytics.model.Traffic;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Tells whether a node has been quiet for longer than its own habits explain. */
final class Silence {
  /** So many of the longest waits that a node announces make it silent. */
  private static final int MISSED_REPORTS = 3;

  /** So many readings show a node's rhythm, and so many of its longest gaps break it. */
  private static final int READINGS = 10;

  private Silence() {}

  /** The time before {@code notBefore} does not count. */
  static boolean of(Node node, Instant notBefore, Instant now) {
    Instant last = node.lastHeard().isAfter(notBefore) ? node.lastHeard() : notBefore;
    Duration quiet = Duration.between(last, now);
    return Stream.of(
            node.expectedSilence().map(wait -> wait.multipliedBy(MISSED_REPORTS)),
            breakOfRhythm(node))
        .flatMap(Optional::stream)
        .anyMatch(limit -> quiet.compareTo(limit) > 0);
  }

  /**
   * A steady Dormouse node reports hours apart, so its readings tell sooner. Had they merely
   * stopped, it would have reported that within a report period or two.
   */
  private static Optional<Duration> breakOfRhythm(Node node) {
    Optional<Duration> reportPeriod = node.intended().get(Knob.REPORT_PERIOD);
    if (reportPeriod.isEmpty() || node.traffic().delivered() < READINGS) {
      return Optional.empty();
    }
    List<Instant> arrivals =
        node.traffic().recent().stream().map(Silence::arrivedAt).sorted().toList();
    Duration longestGap = Duration.ZERO;
    for (int i = 1; i < arrivals.size(); i++) {
      longestGap =
          Durations.max(longestGap, Duration.between(arrivals.get(i - 1), arrivals.get(i)));
    }
    boolean stopped = arrivals.get(arrivals.size() - 1).plus(longestGap).isBefore(node.lastHeard());
    Duration limit =
        longestGap.multipliedBy(READINGS).plus(reportPeriod.get().multipliedBy(MISSED_REPORTS));
    return stopped ? Optional.empty() : Optional.of(limit);
  }

  static Instant arrivedAt(Traffic.Arrival reading) {
    return reading.takenAt().plus(reading.latency());
  }
}
