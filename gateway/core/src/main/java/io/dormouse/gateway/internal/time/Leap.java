package io.dormouse.gateway.internal.time;

import java.time.Duration;
import java.time.Instant;
import java.util.List;

/**
 * The latest large jump of a clock that seemed right. Another may yet take it back.
 *
 * @param from the place in the log of the first stamp after it
 * @param stepped whether it came within a run, and not between two
 */
record Leap(List<Long> from, Instant to, Duration by, boolean stepped) {
  boolean isUndoneBy(Duration step) {
    return step.plus(by).abs().compareTo(by.abs().dividedBy(2)) < 0;
  }

  /**
   * A start is weak evidence, since a board without a clock of its own starts behind after every
   * power cut. It must miss the step by only a short downtime, or go back further than any is.
   */
  boolean seemsTakenBackBy(Duration gap) {
    Duration downtime = gap.plus(by);
    return !downtime.isNegative()
        && (stepped
            ? downtime.compareTo(by.dividedBy(10)) < 0
            : gap.negated().compareTo(WallClock.PROOF_FROM_BOOT) > 0);
  }
}
