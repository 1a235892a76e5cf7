package io.dormouse.analytics.auto;

import io.dormouse.analytics.model.Range;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * The factor between a branch's measured and modelled 95th percentiles. It stays put while the
 * latest readings allow it, so chance alone moves no setting.
 *
 * @param ratios of measured latency to modelled percentile, since the factor last moved
 * @param quietFrom measurements count from then on; earlier ones show commands or an older factor
 */
record LatencyCorrection(double factor, Instant quietFrom, List<Double> ratios) {
  static final LatencyCorrection NONE = new LatencyCorrection(1, Instant.EPOCH, List.of());

  /** One jam fills many queues, and takes this long to show whether a step has cleared it. */
  private static final Duration BETWEEN_BACKLOGS = Duration.ofMinutes(2);

  private static final Range<Double> FACTORS = new Range<>(0.75, 8.0);
  private static final int MEMORY = 200;
  private static final Duration AFTERMATH = Duration.ofSeconds(30);
  private static final double LATE_SHARE = 0.05;

  /** A jam makes readings very late for reasons that pass, so the factor climbs in steps. */
  private static final double LARGEST_STEP = 1.4;

  /** Too few readings for a percentile still show that the factor is far too high. */
  private static final int FEW = 24;

  static LatencyCorrection movedTo(double factor, Instant now) {
    return new LatencyCorrection(FACTORS.clamp(factor), now, List.of());
  }

  LatencyCorrection after(List<Double> news, Instant now) {
    List<Double> kept = new ArrayList<>(ratios);
    kept.addAll(news);
    kept = kept.subList(Math.max(0, kept.size() - MEMORY), kept.size());
    double expected = LATE_SHARE * kept.size();
    double deviation = Math.sqrt(expected);
    long late = kept.stream().filter(ratio -> ratio > factor).count();
    if (late > expected + 2.5 * deviation + 1) {
      return movedTo(Math.min(factor * LARGEST_STEP, largest(kept, expected)), now);
    }
    if (late + 1 < expected - 2 * deviation) {
      return movedTo(largest(kept, expected - deviation), now);
    }
    if (kept.size() >= FEW && late == 0 && factor > 1 && largest(kept, 0) * LARGEST_STEP < factor) {
      return movedTo(Math.max(1, largest(kept, 0)), now);
    }
    return new LatencyCorrection(factor, quietFrom, List.copyOf(kept));
  }

  /** Commands and their answers are in the readings' way, and will be for a little longer. */
  LatencyCorrection duringCommands(Instant now) {
    return new LatencyCorrection(factor, now.plus(AFTERMATH), ratios);
  }

  /** A queue is filling, which the readings in it will only show when it is too late. */
  LatencyCorrection afterBacklog(Instant now) {
    return now.isBefore(quietFrom.plus(BETWEEN_BACKLOGS))
        ? this
        : movedTo(factor * LARGEST_STEP, now);
  }

  /** The ratio that so many others exceed. */
  private static double largest(List<Double> ratios, double exceededBy) {
    return ratios.stream().sorted(Comparator.reverseOrder()).toList().get((int) exceededBy);
  }
}
