package io.dormouse.gateway.internal.commands;

import io.dormouse.analytics.model.Durations;
import java.time.Duration;

/**
 * Slows a policy's commands to what the field carries. They share the relays' queues with readings,
 * so repeating them into a full queue costs readings and brings no answer sooner.
 */
final class CongestionWindow {
  private static final double FIRST_WINDOW = 4;

  /** An answer later than this tells of an outage, not of queues. */
  private static final Duration LONGEST_ROUND_TRIP = Duration.ofMinutes(10);

  private double window = FIRST_WINDOW;
  private Duration roundTrip = Duration.ZERO;

  /** How many commands may be under way. */
  int window() {
    return (int) window;
  }

  /** The least wait for an answer. */
  Duration patience() {
    return roundTrip.multipliedBy(2);
  }

  void onAnswer(int attempts, Duration sinceFirst, int largestWindow) {
    if (attempts == 1) {
      window = Math.min(largestWindow, window + 1 / Math.sqrt(window));
    }
    Duration sample = Durations.min(sinceFirst, LONGEST_ROUND_TRIP);
    roundTrip = roundTrip.plus(sample.minus(roundTrip).dividedBy(4));
  }

  /** Only a first time-out counts, so that the retries to a dead node slow nobody. */
  void onTimeOut(int attempts) {
    if (attempts == 1) {
      window = Math.max(1, window / 2);
    }
  }
}
