package io.dormouse.gateway.cli.compare;

import io.dormouse.analytics.model.Durations;
import io.dormouse.gateway.journal.Entry;
import io.dormouse.gateway.simulation.ClosedLoop;
import io.dormouse.radio.sim.NodeTruth;
import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Times a run from the gateway's first move towards one schedule until the field has only one. */
final class UnificationTimer {
  private static final Duration STEP = Duration.ofSeconds(5);

  private final ClosedLoop loop;
  private @Nullable Duration firstMove;
  private boolean moving;

  UnificationTimer(ClosedLoop loop) {
    this.loop = loop;
    loop.onEntry(
        entry -> {
          if (entry.kind() == Entry.Kind.DECISION && "unify".equals(entry.fields().get("by"))) {
            moving = true;
          }
        });
  }

  /** Empty if there was nothing to unify, or the run ended first. */
  Optional<Duration> runUntil(Duration end) {
    Duration taken = null;
    while (loop.elapsed().compareTo(end) < 0) {
      loop.advance(Durations.min(STEP, end.minus(loop.elapsed())));
      if (!moving) {
        continue;
      }
      moving =
          loop.field().nodes().stream()
                  .filter(NodeTruth::alive)
                  .flatMap(node -> node.schedules().stream())
                  .distinct()
                  .count()
              > 1;
      if (moving) {
        firstMove = Objects.requireNonNullElse(firstMove, loop.elapsed());
        taken = null;
      } else if (firstMove != null && taken == null) {
        taken = loop.elapsed().minus(firstMove);
      }
    }
    return Optional.ofNullable(taken);
  }
}
