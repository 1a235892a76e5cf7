package io.dormouse.radio.sim;

import static java.util.Objects.requireNonNull;

import io.dormouse.config.scenario.RadioProfile;
import org.jspecify.annotations.Nullable;

/** The answering half of the MAC: CTS, ACK, and staying awake for what may follow. */
final class Receiver {
  private final Mote mote;
  private final MacTiming timing;
  private final Agenda.Alarm timeout;
  private @Nullable Link peer;
  private Cause cause = Cause.DATA;
  private long busyUntil;

  Receiver(Mote mote) {
    this.mote = mote;
    timing = mote.site.timing;
    timeout = mote.site.agenda.alarm(this::onTimeout);
  }

  /** The end of the exchange under way, unless the peer goes on; zero for none. */
  long busyUntil() {
    return busyUntil;
  }

  void onRts(Link from, Parcel parcel) {
    if (mote.sender.idle() && !mote.radio.reserved()) {
      answer(Frame.Kind.CTS, from, parcel, mote.site.power.full());
    }
  }

  void onData(Link from, Parcel parcel, RadioProfile.Level level) {
    if (!mote.sender.idle()) {
      return;
    }
    answer(Frame.Kind.ACK, from, parcel, level);
    if (parcel.takenBy != mote) {
      parcel.takenBy = mote;
      mote.onParcel(from, parcel);
    }
  }

  void switchOff() {
    timeout.cancel();
  }

  private void answer(Frame.Kind kind, Link to, Parcel parcel, RadioProfile.Level level) {
    peer = to;
    cause = parcel.cause;
    awaitFrameAfter(mote.radio.send(kind, to, parcel, level));
  }

  /** Waits until the peer, had it missed the answer that ends then, would be sending again. */
  private void awaitFrameAfter(long answerEnd) {
    busyUntil = answerEnd + timing.turnaround + timing.slot + timing.slot / 2;
    mote.meter.work(busyUntil, cause);
    timeout.set(busyUntil);
  }

  private void onTimeout() {
    Radio peerRadio = requireNonNull(peer).to.radio;
    if (peerRadio.sendingDataTo(mote)) {
      // If this frame turns out damaged, it will be sent again.
      awaitFrameAfter(peerRadio.sendingUntil() + timing.answer());
    } else {
      busyUntil = 0;
      mote.sender.replan();
    }
  }
}
