package io.dormouse.analytics.auto;

import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.model.RadioTraits;
import java.time.Duration;

/**
 * A node's radio in the units of the model: seconds, milliwatts and millijoules.
 *
 * @param preamble the part of a SYNC or DATA part that is not backoff
 */
record RadioModel(
    double superframe,
    double listenWindow,
    double slot,
    double preamble,
    double exchange,
    double wakeUp,
    RadioTraits traits) {

  /** S-MAC's contention windows, for a node that does not state its own. */
  static final int USUAL_DATA_WINDOW = 63;

  static final int USUAL_SYNC_WINDOW = 31;

  // A node declares the length of an exchange, but not of its frames.
  private static final double RTS_SHARE = 1.0 / 7;
  private static final double DATA_AND_ACK_SHARE = 2.0 / 3;

  /** Keeps the arithmetic finite for a firmware that declares a time of zero. */
  private static final double LEAST_SECONDS = 1e-6;

  static RadioModel of(RadioTraits traits, NodeSettings builtWith) {
    double listenWindow = positive(traits.listenWindow());
    double slot = positive(traits.slot());
    double exchange = positive(traits.exchange());
    int slots =
        builtWith.get(Knob.DATA_WINDOW).orElse(USUAL_DATA_WINDOW)
            + builtWith.get(Knob.SYNC_WINDOW).orElse(USUAL_SYNC_WINDOW);
    double preamble = (listenWindow - slots * slot) / 2;
    return new RadioModel(
        Math.max(listenWindow, positive(traits.superframe())),
        listenWindow,
        slot,
        Math.max(exchange * RTS_SHARE, Math.min(exchange / 2, preamble)),
        exchange,
        Durations.seconds(traits.wakeUp()),
        traits);
  }

  /** The length of a SYNC or DATA part with this contention window. */
  double part(int contentionWindow) {
    return preamble + contentionWindow * slot;
  }

  double rtsSlots() {
    return exchange * RTS_SHARE / slot;
  }

  /** What a resend, or one more packet of a burst, adds to an exchange. */
  double dataAndAck() {
    return exchange * DATA_AND_ACK_SHARE;
  }

  /** What one end spends on an exchange, in which it sends for about half of the time. */
  double exchangeMj() {
    return exchange * (traits.transmitMw() + traits.receiveMw()) / 2;
  }

  /** The most windows that leave room for exchanges between them. */
  int mostWindows() {
    return Math.max(1, (int) (superframe / (listenWindow + exchange)));
  }

  int windowsAt(DutyCycle duty) {
    return duty.equals(DutyCycle.ALWAYS_ON)
        ? WakePattern.ALWAYS_ON
        : (int) Math.max(1, Math.round(superframe * duty.fraction() / listenWindow));
  }

  DutyCycle dutyOf(int windows) {
    return DutyCycle.nearest(windows * listenWindow / superframe);
  }

  private static double positive(Duration time) {
    return Math.max(LEAST_SECONDS, Durations.seconds(time));
  }
}
