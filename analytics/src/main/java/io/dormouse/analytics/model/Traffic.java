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

  private static final long NO_PAUSE = Long.MIN_VALUE;

  public static final Traffic NONE =
      new Traffic(0, 0, null, new long[0], new int[0], Rhythm.UNKNOWN, NO_PAUSE);

  private final long delivered;
  private final long lost;
  private final @Nullable Instant lastCritical;
  // Arrays rather than objects: every one of 20,000 nodes holds these.
  private final long[] takenAtMillis;
  private final int[] latencyMillis;
  private final Rhythm rhythm;

  /** When the present pause began, if the gateway has been listening ever since. */
  private final long pausedAtMillis;

  private Traffic(
      long delivered,
      long lost,
      @Nullable Instant lastCritical,
      long[] takenAtMillis,
      int[] latencyMillis,
      Rhythm rhythm,
      long pausedAtMillis) {
    this.delivered = delivered;
    this.lost = lost;
    this.lastCritical = lastCritical;
    this.takenAtMillis = takenAtMillis;
    this.latencyMillis = latencyMillis;
    this.rhythm = rhythm;
    this.pausedAtMillis = pausedAtMillis;
  }

  /** No readings yet, from a node whose {@link #usualPause} an earlier run has learnt. */
  public static Traffic resumed(Duration usualPause) {
    return NONE.with(Rhythm.resumed(usualPause.toMillis()), NO_PAUSE);
  }

  /**
   * This traffic, followed by a reading that arrives {@code now}. A resent one only mends the
   * totals, since it says nothing of how the node fares at present.
   */
  public Traffic plus(Reading reading, Instant now) {
    long stillLost = Math.max(0, lost + reading.missedBefore());
    if (reading.resent()) {
      return new Traffic(
          delivered + 1,
          stillLost,
          lastCritical,
          takenAtMillis,
          latencyMillis,
          rhythm,
          pausedAtMillis);
    }
    int from = takenAtMillis.length == RECENT ? 1 : 0;
    long[] taken = Arrays.copyOfRange(takenAtMillis, from, takenAtMillis.length + 1);
    int[] latencies = Arrays.copyOfRange(latencyMillis, from, latencyMillis.length + 1);
    long nowMillis = now.toEpochMilli();
    long ageMillis = reading.age().toMillis();
    taken[taken.length - 1] = nowMillis - ageMillis;
    latencies[latencies.length - 1] = (int) Math.min(ageMillis, Integer.MAX_VALUE);
    boolean paused = endsPause(nowMillis);
    return new Traffic(
        delivered + 1,
        stillLost,
        reading.critical() ? now : lastCritical,
        taken,
        latencies,
        paused ? rhythmAt(nowMillis) : rhythm,
        paused ? nowMillis : pausedAtMillis);
  }

  /** This traffic, followed by a frame that holds no reading but shows the node's rhythm. */
  public Traffic plusFrame(Instant now) {
    long nowMillis = now.toEpochMilli();
    return endsPause(nowMillis) ? with(rhythmAt(nowMillis), nowMillis) : this;
  }

  /** The gateway has not been listening, so the present pause says nothing about the node. */
  public Traffic interrupted() {
    return pausedAtMillis == NO_PAUSE ? this : with(rhythm, NO_PAUSE);
  }

  /** The same traffic after the wall clock has stepped. */
  public Traffic shifted(Duration step) {
    return new Traffic(
        delivered,
        lost,
        lastCritical == null ? null : lastCritical.plus(step),
        Arrays.stream(takenAtMillis).map(time -> time + step.toMillis()).toArray(),
        latencyMillis,
        rhythm,
        pausedAtMillis == NO_PAUSE ? NO_PAUSE : pausedAtMillis + step.toMillis());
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

  /** The longest pause between arrivals that is a habit of the node's, and no outage. */
  public Optional<Duration> usualPause() {
    return ifKnown(rhythm.usual());
  }

  /** The usual pause, or a longer one that has just ended and may be the first of a new habit. */
  public Optional<Duration> expectedPause() {
    return ifKnown(rhythm.expected());
  }

  /** Whether the latest reading arrived at most {@code pause} before that time. */
  public boolean flowsAt(Instant time, Duration pause) {
    int last = takenAtMillis.length - 1;
    return last >= 0
        && takenAtMillis[last] + latencyMillis[last] + pause.toMillis() >= time.toEpochMilli();
  }

  private static Optional<Duration> ifKnown(long millis) {
    return millis == 0 ? Optional.empty() : Optional.of(Duration.ofMillis(millis));
  }

  private boolean endsPause(long nowMillis) {
    return nowMillis >= pausedAtMillis + Rhythm.SHORTEST_PAUSE;
  }

  private Rhythm rhythmAt(long nowMillis) {
    return pausedAtMillis == NO_PAUSE ? rhythm : rhythm.plus(nowMillis - pausedAtMillis);
  }

  private Traffic with(Rhythm next, long pausedAt) {
    return new Traffic(delivered, lost, lastCritical, takenAtMillis, latencyMillis, next, pausedAt);
  }

  /** One reading's way to the gateway. */
  public record Arrival(Instant takenAt, Duration latency) {}
}
