package io.dormouse.radio.sim;

/** Keeps a node's clock near its neighbours': by following its parent, or by CWQ's averaging. */
final class ClockSync {
  private static final int FAILURES_BEFORE_PROBING = 3;

  private final Mote mote;
  private final double drift;
  private boolean asking;

  ClockSync(Mote mote) {
    this.mote = mote;
    drift = mote.site.scenario.radio().upkeep().clockDriftPpm() / 1e6;
  }

  void onHeard(NeighbourLink link, AirFrame.Kind kind) {
    if (drift == 0) {
      return;
    }
    long offset = link.to.clock.aheadAt(mote.now()) - mote.clock.aheadAt(mote.now());
    if (mote.macSettings.clockAveraging()) {
      link.clockOffset = wrapped(offset);
      if (kind == AirFrame.Kind.ACK || kind == AirFrame.Kind.SYNC) {
        average();
      }
    } else if (link == mote.parent || (mote.adrift && link.to.id < mote.id)) {
      step(offset);
    }
  }

  /** How much earlier than by its own clock the node aims at a neighbour's window. */
  long lead(NeighbourLink link) {
    long lead = mote.macSettings.clockAveraging() ? link.clockOffset : 0;
    if (link.failures < FAILURES_BEFORE_PROBING) {
      return lead;
    }
    // Both clocks have drifted since the last contact, and the neighbour's may have been set.
    long doubt = (long) (4 * drift * (mote.now() - link.heardAt));
    int side = link.failures % 2 == 0 ? 1 : -1;
    return lead + side * doubt * (link.failures / 2 % 4) / 3;
  }

  /** Asks a parent that has been silent for a SYNC period for an ACK, which carries the time. */
  void keepInTouch() {
    NeighbourLink parent = mote.parent;
    if (drift > 0
        && !asking
        && parent != null
        && mote.now() - parent.heardAt > mote.site.timing.syncPeriod) {
      QueuedPacket question = QueuedPacket.scheduleUpdate(Cause.SYNC);
      question.outcome = delivery -> asking = false;
      asking = true;
      mote.queues.sendTo(parent, question);
    }
  }

  private long wrapped(long offset) {
    long frame = mote.schedules.wakeTimes().frameLength();
    return Math.floorMod(offset + frame / 2, frame) - frame / 2;
  }

  private void average() {
    long sum = 0;
    int count = 0;
    for (NeighbourLink link : mote.links) {
      if (mote.neighbours.present(link)) {
        sum += link.clockOffset;
        count++;
      }
    }
    long mean = count == 0 ? 0 : sum / count;
    for (NeighbourLink link : mote.links) {
      link.clockOffset -= mean;
    }
    step(mean);
  }

  private void step(long nanos) {
    mote.meter.settle();
    mote.clock.set(mote.now(), mote.clock.aheadAt(mote.now()) + nanos);
    mote.sender.replan();
  }
}
