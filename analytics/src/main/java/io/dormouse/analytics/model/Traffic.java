package io.dormouse.analytics.model;

import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A node's own readings as the gateway saw them arrive: running totals and the latest few. */
public final class Traffic {
  /** How many arrivals are remembered. */
  public static final int RECENT = 32;

  public static final Traffic NONE = new Traffic(0, 0, null, new long[0], new int[0]);

  private final long delivered;
  private final long lost;
  private final @Nullable Instant lastCritical;
  // Arrays rather than objects: every one of 20,000 nodes holds these.
  private final long[] takenAtMillis;
  private final int[] latencyMillis;

  private Traffic(
      long delivered,
      long lost,
      @Nullable Instant lastCritical,
      long[] takenAtMillis,
      int[] latencyMillis) {
    this.delivered = delivered;
    this.lost = lost;
    this.lastCritical = lastCritical;
    this.takenAtMillis = takenAtMillis;
    this.latencyMillis = latencyMillis;
  }

  /** This traffic, followed by a reading that arrives {@code now}. */
  public Traffic plus(Reading reading, Instant now) {
    int from = takenAtMillis.length == RECENT ? 1 : 0;
    long[] taken = Arrays.copyOfRange(takenAtMillis, from, takenAtMillis.length + 1);
    int[] latencies = Arrays.copyOfRange(latencyMillis, from, latencyMillis.length + 1);
    long ageMillis = reading.age().toMillis();
    taken[taken.length - 1] = now.toEpochMilli() - ageMillis;
    latencies[latencies.length - 1] = (int) Math.min(ageMillis, Integer.MAX_VALUE);
    return new Traffic(
        delivered + 1,
        Math.max(0, lost + reading.missedBefore()),
        reading.critical() ? now : lastCritical,
        taken,
        latencies);
  }

  /** The same traffic after the wall clock has stepped. */
  public Traffic shifted(Duration step) {
    return new Traffic(
        delivered,
        lost,
        lastCritical == null ? null : lastCritical.plus(step),
        Arrays.stream(takenAtMillis).map(time -> time + step.toMillis()).toArray(),
        latencyMillis);
  }

  /** Readings that arrived since the gateway started. */
  public long delivered() {
    return delivered;
  }

  /** Readings that sequence numbers show to be missing since the gateway started. */
  public long lost() {
    return lost;
  }

  public Optional<Instant> lastCritical() {
    return Optional.ofNullable(lastCritical);
  }

  /** The latest arrivals, oldest first. */
  public List<Arrival> recent() {
    return IntStream.range(0, takenAtMillis.length)
        .mapToObj(
            i ->
                new Arrival(
                    Instant.ofEpochMilli(takenAtMillis[i]), Duration.ofMillis(latencyMillis[i])))
        .toList();
  }

  /** The nearest-rank 95th percentile of the latest arrivals. */
  public Optional<Duration> latencyP95() {
    if (latencyMillis.length == 0) {
      return Optional.empty();
    }
    int[] sorted = latencyMillis.clone();
    Arrays.sort(sorted);
    return Optional.of(Duration.ofMillis(sorted[(int) Math.ceil(0.95 * sorted.length) - 1]));
  }

  /** The mean time between the latest readings; empty for fewer than two. */
  public Optional<Duration> meanInterval() {
    LongSummaryStatistics times = Arrays.stream(takenAtMillis).summaryStatistics();
    return times.getCount() < 2
        ? Optional.empty()
        : Optional.of(
            Duration.ofMillis((times.getMax() - times.getMin()) / (times.getCount() - 1)));
  }

  /** One reading's way to the gateway. */
  public record Arrival(Instant takenAt, Duration latency) {}
}
