package io.dormouse.gateway.staged;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/**
 * How far a change has come. It is stored as JSON, so the names of its components must stay.
 *
 * @param wave the latest to have started: 0 for none, 1 for the canaries
 * @param moved empty once it is over, since a long history of large rollouts would fill the heap
 * @param changed how many nodes it has moved
 * @param watched the changed nodes and all that send through them, as they were before
 * @param message what it is waiting for, or how it ended
 */
record RolloutProgress(
    int id,
    Change change,
    State state,
    Instant started,
    int wave,
    List<Moved> moved,
    int changed,
    List<ServiceBefore> watched,
    String message) {
  RolloutProgress {
    changed = Math.max(changed, moved.size());
    moved = state.isOver() ? List.of() : moved;
  }

  static RolloutProgress of(int id, Change change, Instant now) {
    return new RolloutProgress(
        id, change, State.RUNNING, now, 0, List.of(), 0, List.of(), "starting");
  }

  RolloutProgress nextWave(List<Moved> newlyMoved, List<ServiceBefore> nowWatched) {
    List<Moved> all = Stream.concat(moved.stream(), newlyMoved.stream()).toList();
    return new RolloutProgress(
        id, change, state, started, wave + 1, all, changed, nowWatched, message);
  }

  RolloutProgress saying(State next, String why) {
    List<ServiceBefore> stillWatched = next == State.RUNNING ? watched : List.of();
    return new RolloutProgress(id, change, next, started, wave, moved, changed, stillWatched, why);
  }

  enum State {
    RUNNING,
    ROLLING_BACK,
    DONE,
    ROLLED_BACK;

    boolean isOver() {
      return this == DONE || this == ROLLED_BACK;
    }

    String key() {
      return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
  }

  /** A node that was given the change, and what to give it back. */
  record Moved(NodeId node, NodeSettings before) {}
}
