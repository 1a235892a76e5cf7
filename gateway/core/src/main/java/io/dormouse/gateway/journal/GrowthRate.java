package io.dormouse.gateway.journal;

import io.dormouse.radio.time.Scheduler;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** How fast the logs have grown over the last half hour to an hour. */
final class GrowthRate {
  private static final Duration WINDOW = Duration.ofMinutes(30);
  private static final Duration SHORTEST_BASIS = Duration.ofSeconds(10);

  private final Scheduler clock;
  private long bytes;
  private Mark older;
  private Mark newer;

  private record Mark(Duration uptime, long bytes) {}

  GrowthRate(Scheduler clock) {
    this.clock = clock;
    older = new Mark(clock.uptime(), 0);
    newer = older;
  }

  synchronized void add(long more) {
    bytes += more;
    if (clock.uptime().minus(newer.uptime).compareTo(WINDOW) >= 0) {
      older = newer;
      newer = new Mark(clock.uptime(), bytes);
    }
  }

  /** How long it takes to grow by {@code room} bytes; null if it is too soon to tell. */
  synchronized @Nullable Duration timeFor(long room) {
    Duration basis = clock.uptime().minus(older.uptime);
    long grown = bytes - older.bytes;
    if (grown == 0 || basis.compareTo(SHORTEST_BASIS) < 0) {
      return null;
    }
    return Duration.ofSeconds((long) ((double) basis.toSeconds() * room / grown));
  }
}
