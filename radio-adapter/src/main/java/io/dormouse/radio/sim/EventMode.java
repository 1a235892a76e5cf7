package io.dormouse.radio.sim;

import java.time.Duration;

/** The node's half of the {@code event} scheme: a critical reading keeps its route awake. */
final class EventMode {
  /** Bystanders go back to their schedule after the longest neighbour search of the paper. */
  private static final long BYSTANDER_HOLD = Duration.ofSeconds(3).toNanos();

  private final Mote mote;
  private final MacTiming timing;
  private long awakeUntil;
  private long givesWayUntil;

  EventMode(Mote mote) {
    this.mote = mote;
    timing = mote.site.timing;
  }

  boolean armed() {
    return mote.macSettings.eventHold() > 0;
  }

  /** Ordinary traffic does not contend before then. */
  long givesWayUntil() {
    return givesWayUntil;
  }

  /** A marked packet has entered this node's queue. */
  void onOwnEvent() {
    stayAwake(mote.macSettings.eventHold());
  }

  void onHeard(NeighbourLink from, AirFrame frame) {
    from.awakeUntil = from.to.eventMode.awakeUntil;
    if (frame.packet == null || !frame.packet.marked || !armed()) {
      return;
    }
    long hop = timing.dataPart(mote.macSettings.dataWindow()) + timing.exchange;
    if (frame.to != from.back) {
      stayAwake(Math.min(mote.macSettings.eventHold(), BYSTANDER_HOLD));
      givesWayUntil = mote.now() + 2 * hop;
      mote.sender.replan();
    } else if (frame.kind == AirFrame.Kind.DATA && mote.parent != null) {
      // The parent has probably overheard this node's CTS, so it is worth one try at once.
      mote.parent.awakeUntil = Math.max(mote.parent.awakeUntil, mote.now() + hop);
    }
  }

  private void stayAwake(long nanos) {
    awakeUntil = Math.max(awakeUntil, mote.now() + nanos);
    mote.meter.hold(awakeUntil, Cause.DATA);
  }
}
