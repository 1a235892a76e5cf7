package io.dormouse.gateway.ops;

import io.dormouse.analytics.model.Durations;
import java.time.Duration;

/** Admits a burst of requests, and a steady rate after it. */
final class RateLimit {
  private final int perSecond;
  private final int burst;
  private double used;
  private Duration updated = Duration.ZERO;

  RateLimit(int perSecond, int burst) {
    this.perSecond = perSecond;
    this.burst = burst;
  }

  synchronized void admit(Duration uptime) {
    used = Math.max(0, used - perSecond * Math.max(0, Durations.seconds(uptime.minus(updated))));
    updated = uptime;
    if (used + 1 > burst) {
      throw new Refusal(
          429,
          "too many requests: the limit is " + perSecond + " a second after a burst of " + burst);
    }
    used++;
  }
}
