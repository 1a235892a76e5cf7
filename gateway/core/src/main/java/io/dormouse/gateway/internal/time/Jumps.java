package io.dormouse.gateway.internal.time;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/**
 * The stretches of the calendar that the clock has jumped over, oldest first. The gateway may have
 * been off for so long, or the clock may be wrong.
 */
record Jumps(List<Jump> all) {
  static final Jumps NONE = new Jumps(List.of());

  private static final int MOST = 32;

  record Jump(Instant from, Instant to) {}

  /** The clock showed {@code from}, and then {@code to}. Going back takes jumps back. */
  Jumps with(Instant from, Instant to) {
    List<Jump> kept = new ArrayList<>();
    all.stream()
        .filter(jump -> jump.from.isBefore(to))
        .forEach(jump -> kept.add(jump.to.isAfter(to) ? new Jump(jump.from, to) : jump));
    if (Duration.between(from, to).compareTo(WallClock.SMALLEST_LEAP) > 0) {
      kept.add(new Jump(from, to));
    }
    if (kept.size() > MOST) {
      Jump oldest = kept.remove(0);
      Jump next = kept.get(0);
      // As one jump of their joint length, which makes no stamp seem older than before.
      kept.set(0, new Jump(next.from.minus(Duration.between(oldest.from, oldest.to)), next.to));
    }
    return new Jumps(List.copyOf(kept));
  }

  Duration since(Instant time) {
    return all.stream()
        .filter(jump -> jump.to.isAfter(time))
        .map(jump -> Duration.between(jump.from.isAfter(time) ? jump.from : time, jump.to))
        .reduce(Duration.ZERO, Duration::plus);
  }
}
