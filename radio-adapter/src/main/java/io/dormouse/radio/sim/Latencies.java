package io.dormouse.radio.sim;

import java.time.Duration;
import java.util.Arrays;

/** Latencies in nanoseconds: the mean of all, and the percentile of as many as are remembered. */
final class Latencies {
  private final int memory;
  private long[] latest = new long[64];
  private long count;
  private double sum;

  Latencies(int memory) {
    this.memory = memory;
  }

  void add(long nanos) {
    int place = (int) (count++ % memory);
    if (place == latest.length) {
      latest = Arrays.copyOf(latest, 2 * place);
    }
    latest[place] = nanos;
    sum += nanos;
  }

  long count() {
    return count;
  }

  Duration mean() {
    return Duration.ofNanos(count == 0 ? 0 : Math.round(sum / count));
  }

  /** By nearest rank. */
  Duration p95() {
    long[] sorted = Arrays.copyOf(latest, (int) Math.min(count, memory));
    Arrays.sort(sorted);
    return Duration.ofNanos(count == 0 ? 0 : sorted[(int) Math.ceil(0.95 * sorted.length) - 1]);
  }
}
