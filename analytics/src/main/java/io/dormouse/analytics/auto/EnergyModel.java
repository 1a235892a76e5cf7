package io.dormouse.analytics.auto;

import io.dormouse.analytics.model.Durations;
import java.time.Duration;
import java.time.Instant;

/** The model of energy: sleep, idle listening, and the exchanges that readings take. */
final class EnergyModel {
  /**
   * The sum of the nodes' drains to this power is what plans minimise. It is all but decided by the
   * battery that empties first, then by the next, yet never gives up years of one for a day of
   * another.
   */
  private static final int FAIRNESS = 6;

  private static final int TYPICAL_BACKOFF_SLOTS = 4;

  private EnergyModel() {}

  /** A node's mean power under the wake pattern on trial. */
  static double powerMw(TreeNode node) {
    return powerMw(node, node.service.pattern());
  }

  static double powerMw(TreeNode node, WakePattern pattern) {
    return unavoidableMw(node, node.load) + listeningMw(node.radio, pattern);
  }

  /** All that no wake pattern changes. */
  static double unavoidableMw(TreeNode node, double load) {
    return node.radio.traits().sleepMw()
        + node.overheadMw
        + trafficMw(node.radio, load - node.rate, load, node.link);
  }

  static double listeningMw(RadioModel radio, WakePattern pattern) {
    double dataOnly = radio.wakeUp() + radio.part(pattern.dataWindow());
    double withSync = dataOnly + radio.part(pattern.syncWindow());
    double awake =
        pattern.lead() == 0
            ? pattern.windows() * withSync
            : pattern.windows() * dataOnly + withSync;
    return Math.min(1, awake / radio.superframe()) * radio.traits().idleMw();
  }

  /** A border node keeps plain windows on each further schedule. */
  static double borderMw(RadioModel radio, WakePattern pattern, int schedules) {
    WakePattern plain =
        new WakePattern(pattern.windows(), 0, pattern.dataWindow(), pattern.syncWindow());
    return Math.min(
        Math.max(0, schedules - 1) * listeningMw(radio, plain),
        radio.traits().idleMw() - listeningMw(radio, pattern));
  }

  /** For packets a second in and out, over links like the node's own. */
  static double trafficMw(RadioModel radio, double received, double sent, double link) {
    double contendingMj =
        (radio.wakeUp() + radio.part(TYPICAL_BACKOFF_SLOTS)) * radio.traits().idleMw();
    return (received * radio.exchangeMj() + sent * (contendingMj + radio.exchangeMj())) / link;
  }

  static double lifetimeSeconds(TreeNode node, double powerMw) {
    return 1000 * node.joulesLeft / powerMw;
  }

  /** A node's term in the sum that plans minimise. */
  static double strain(TreeNode node, double powerMw) {
    return Math.pow(powerMw / node.joulesLeft, FAIRNESS);
  }

  /** The factor by which lifetimes grow when the strain goes from one sum to another. */
  static double gain(double strainBefore, double strainAfter) {
    return Math.pow(strainBefore / strainAfter, 1.0 / FAIRNESS);
  }

  /** Whether the battery reaches the node's date at this power; it does if there is none. */
  static boolean lasts(TreeNode node, double powerMw, Instant now) {
    Instant until = node.snapshot.targets().lastUntil();
    return until == null
        || lifetimeSeconds(node, powerMw) >= Durations.seconds(Duration.between(now, until));
  }
}
