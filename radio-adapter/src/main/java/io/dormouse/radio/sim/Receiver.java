package io.dormouse.radio.sim;

import static java.util.Objects.requireNonNull;

import io.dormouse.config.scenario.RadioProfile;
import org.jspecify.annotations.Nullable;

/** The answering half of the MAC: CTS, ACK, and staying awake for what may follow. */
final class Receiver {
  private final Mote mote;
  private final MacTiming timing;
  private final EventQueue.Alarm timeout;
  private @Nullable NeighbourLink peer;
  private Cause cause = Cause.DATA;
  private long busyUntil;

  Receiver(Mote mote) {
    this.mote = mote;
    timing = mote.site.timing;
    timeout = mote.site.eventQueue.alarm(this::onTimeout);
  }

  /** The end of the exchange under way, unless the peer goes on; zero for none. */
  long busyUntil() {
    return busyUntil;
  }

  void onRts(NeighbourLink from, QueuedPacket packet) {
    if (mote.sender.idle() && !mote.radio.reserved()) {
      answer(AirFrame.Kind.CTS, from, packet, mote.site.power.full());
    }
  }

  void onData(NeighbourLink from, QueuedPacket packet, RadioProfile.Level level) {
    if (!mote.sender.idle()) {
      return;
    }
    answer(AirFrame.Kind.ACK, from, packet, level);
    if (packet.takenBy != mote) {
      packet.takenBy = mote;
      mote.onPacket(from, packet);
    }
  }

  void switchOff() {
    timeout.cancel();
  }

  private void answer(
      AirFrame.Kind kind, NeighbourLink to, QueuedPacket packet, RadioProfile.Level level) {
    peer = to;
    cause = packet.cause;
    awaitFrameAfter(mote.radio.send(kind, to, packet, level));
  }

  /** Waits until the peer, had it missed the answer that ends then, would be sending again. */
  private void awaitFrameAfter(long answerEnd) {
    busyUntil = answerEnd + timing.turnaround + timing.slot + timing.slot / 2;
    mote.meter.work(busyUntil, cause);
    timeout.set(busyUntil);
  }

  private void onTimeout() {
    MoteRadio peerRadio = requireNonNull(peer).to.radio;
    if (peerRadio.sendingDataTo(mote)) {
      // If this frame turns out damaged, it will be sent again.
      awaitFrameAfter(peerRadio.sendingUntil() + timing.answer());
    } else {
      busyUntil = 0;
      mote.sender.replan();
    }
  }
}
