package io.dormouse.gateway.internal.commands;

import io.dormouse.analytics.model.Durations;
import java.time.Duration;

/** Holds control traffic to a share of the channel's time, with savings for a fleet-wide change. */
final class AirtimeBudget {
  private static final double SAVINGS_SECONDS = 300;

  private double spentSeconds;
  private Duration updated = Duration.ZERO;

  /** How long until another command may go; zero if now. */
  Duration untilAvailable(double share, Duration uptime) {
    spentSeconds = Math.max(0, spentSeconds - share * Durations.seconds(uptime.minus(updated)));
    updated = uptime;
    double overdraft = spentSeconds - share * SAVINGS_SECONDS;
    return overdraft <= 0 ? Duration.ZERO : Durations.ofSeconds(overdraft / share).plusMillis(1);
  }

  void spend(Duration airtime) {
    spentSeconds += Durations.seconds(airtime);
  }
}
