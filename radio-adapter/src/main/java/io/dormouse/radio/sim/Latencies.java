package io.dormouse.radio.sim;

import java.time.Duration;
import java.util.Arrays;
import java.util.SplittableRandom;

/** Latencies in nanoseconds: the mean of all, and the percentile of as many as are remembered. */
final class Latencies {
  private static final int LATEST = 4096;
  private static final int SAMPLED = 1 << 18;

  private final boolean endless;
  private final int memory;
  private final SplittableRandom sampling = new SplittableRandom(0);
  private long[] kept = new long[64];
  private long count;
  private double sum;

  /** A run without end remembers the latest, and a very long one an even sample of all. */
  Latencies(boolean endless) {
    this.endless = endless;
    memory = endless ? LATEST : SAMPLED;
  }

  void add(long nanos) {
    long place = endless || count < memory ? count % memory : sampling.nextLong(count + 1);
    count++;
    sum += nanos;
    if (place < memory) {
      if (place == kept.length) {
        kept = Arrays.copyOf(kept, 2 * kept.length);
      }
      kept[(int) place] = nanos;
    }
  }

  long count() {
    return count;
  }

  Duration mean() {
    return Duration.ofNanos(count == 0 ? 0 : Math.round(sum / count));
  }

  /** By nearest rank. */
  Duration p95() {
    long[] sorted = Arrays.copyOf(kept, (int) Math.min(count, memory));
    Arrays.sort(sorted);
    return Duration.ofNanos(count == 0 ? 0 : sorted[(int) Math.ceil(0.95 * sorted.length) - 1]);
  }
}
