package io.dormouse.analytics.alert;

import io.dormouse.analytics.model.SilenceLimit;
import java.time.Duration;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * When the alerts of one node, or of the gateway, fire.
 *
 * @param timeLeft the early end of the forecast that is too near
 * @param drainRatio how many times faster than before a battery may drain
 * @param missedReports how many of its own intervals a node may stay silent
 * @param relayDependants how many nodes may depend on one relay whose battery is good
 * @param unconfirmedFor how long a command may wait for the node's word
 * @param sinkLag how far a sink may fall behind
 * @param muted the kinds that never fire
 * @param longestSilence after which any node is silent, even one that speaks only on events
 */
public record Thresholds(
    Level batteryLow,
    Level batteryCritical,
    Duration timeLeft,
    double drainRatio,
    int missedReports,
    int relayDependants,
    Duration unconfirmedFor,
    Duration sinkLag,
    Set<AlertKind> muted,
    @Nullable Duration longestSilence) {

  public static final Thresholds DEFAULT =
      new Thresholds(
          new Level.Charge(0.20),
          new Level.Charge(0.05),
          Duration.ofDays(30),
          3,
          SilenceLimit.DEFAULT.missedIntervals(),
          20,
          Duration.ofHours(1),
          Duration.ofMinutes(5),
          Set.of());

  public Thresholds {
    muted = Set.copyOf(muted);
  }

  public Thresholds(
      Level batteryLow,
      Level batteryCritical,
      Duration timeLeft,
      double drainRatio,
      int missedReports,
      int relayDependants,
      Duration unconfirmedFor,
      Duration sinkLag,
      Set<AlertKind> muted) {
    this(
        batteryLow,
        batteryCritical,
        timeLeft,
        drainRatio,
        missedReports,
        relayDependants,
        unconfirmedFor,
        sinkLag,
        muted,
        null);
  }

  public SilenceLimit silenceLimit() {
    return new SilenceLimit(missedReports, longestSilence);
  }
}
