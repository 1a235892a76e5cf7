package io.dormouse.radio.sim;

import org.jspecify.annotations.Nullable;

/** One direction between two nodes that can sense each other, and what its owner has learnt. */
final class NeighbourLink {
  /** Below this, an RTS and its CTS so rarely both arrive that nodes do not count on the link. */
  static final double LEAST_USABLE = 0.02;

  final Mote from;
  final Mote to;
  final Placement.Path path;
  NeighbourLink back = this;

  /** The neighbour's wake times when it was last heard; null while they are unknown. */
  @Nullable WakeTimes wakeTimes;

  long heardAt;

  /** How far the neighbour's clock is ahead, kept under clock averaging. */
  long clockOffset;

  /** The neighbour stays awake for an event until then. */
  long awakeUntil;

  /** Attempts in a row that got no answer, and when the first was made. */
  int failures;

  long failingSince;

  /** No attempt is made before then. */
  long restUntil;

  /** Whether the neighbour is taken for dead, until it is heard again. */
  boolean suspect;

  NeighbourLink(Mote from, Mote to, Placement.Path path) {
    this.from = from;
    this.to = to;
    this.path = path;
  }

  /** The chance that a frame and its answer both arrive on a quiet channel. */
  double roundTrip() {
    return path.delivery() * back.path.delivery();
  }

  boolean usable() {
    return roundTrip() >= LEAST_USABLE;
  }

  boolean known() {
    return wakeTimes != null && usable();
  }

  /** The neighbour's primary schedule, as far as is known. */
  Schedule schedule() {
    return wakeTimes == null ? Schedule.NONE : wakeTimes.schedule();
  }

  boolean leadsToChild() {
    return to.parent == back;
  }

  /** Of the weaker direction at full power. */
  int rssiDbm() {
    return (int) Math.floor(Math.min(path.rssiDbm(), back.path.rssiDbm()));
  }
}
