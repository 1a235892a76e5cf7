package io.dormouse.analytics.auto;

import io.dormouse.analytics.model.Durations;
import java.time.Duration;
import java.time.Instant;

/** The model of energy: sleep, idle listening, and the exchanges that readings take. */
final class Energy {
  /**
   * The sum of the nodes' drains to this power is what plans minimise. It is all but decided by the
   * battery that empties first, then by the next, yet never gives up years of one for a day of
   * another.
   */
  private static final int FAIRNESS = 6;

  private static final int TYPICAL_BACKOFF_SLOTS = 4;

  private Energy() {}

  /** A station's mean power under the rhythm on trial. */
  static double powerMw(Station station) {
    return powerMw(station, station.service.rhythm());
  }

  static double powerMw(Station station, Rhythm rhythm) {
    return unavoidableMw(station, station.load) + listeningMw(station.radio, rhythm);
  }

  /** All that no rhythm changes. */
  static double unavoidableMw(Station station, double load) {
    return station.radio.traits().sleepMw()
        + station.overheadMw
        + trafficMw(station.radio, load - station.rate, load, station.link);
  }

  static double listeningMw(Hardware radio, Rhythm rhythm) {
    double dataOnly = radio.wakeUp() + radio.part(rhythm.dataWindow());
    double withSync = dataOnly + radio.part(rhythm.syncWindow());
    double awake =
        rhythm.lead() == 0 ? rhythm.windows() * withSync : rhythm.windows() * dataOnly + withSync;
    return Math.min(1, awake / radio.superframe()) * radio.traits().idleMw();
  }

  /** A border node keeps plain windows on each further schedule. */
  static double borderMw(Hardware radio, Rhythm rhythm, int schedules) {
    Rhythm plain = new Rhythm(rhythm.windows(), 0, rhythm.dataWindow(), rhythm.syncWindow());
    return Math.min(
        Math.max(0, schedules - 1) * listeningMw(radio, plain),
        radio.traits().idleMw() - listeningMw(radio, rhythm));
  }

  /** For packets a second in and out, over links like the node's own. */
  static double trafficMw(Hardware radio, double received, double sent, double link) {
    double contendingMj =
        (radio.wakeUp() + radio.part(TYPICAL_BACKOFF_SLOTS)) * radio.traits().idleMw();
    return (received * radio.exchangeMj() + sent * (contendingMj + radio.exchangeMj())) / link;
  }

  static double lifetimeSeconds(Station station, double powerMw) {
    return 1000 * station.joulesLeft / powerMw;
  }

  /** A station's term in the sum that plans minimise. */
  static double strain(Station station, double powerMw) {
    return Math.pow(powerMw / station.joulesLeft, FAIRNESS);
  }

  /** The factor by which lifetimes grow when the strain goes from one sum to another. */
  static double gain(double strainBefore, double strainAfter) {
    return Math.pow(strainBefore / strainAfter, 1.0 / FAIRNESS);
  }

  /** Whether the battery reaches the node's date at this power; it does if there is none. */
  static boolean lasts(Station station, double powerMw, Instant now) {
    Instant until = station.node.targets().lastUntil();
    return until == null
        || lifetimeSeconds(station, powerMw) >= Durations.seconds(Duration.between(now, until));
  }
}
