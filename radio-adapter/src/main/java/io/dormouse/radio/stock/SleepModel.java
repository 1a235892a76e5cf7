package io.dormouse.radio.stock;

import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.SleepCycle;
import io.dormouse.analytics.model.StockTraits.Wake;
import io.dormouse.radio.xbee.Generation;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * How one 802.15.4 module spends its time: as its samples have shown, or else as its guide says.
 *
 * @param briefWake the time that it takes to wake, sample and poll
 */
record SleepModel(AtValues atValues, @Nullable Wake shown, Duration briefWake) {

  /** Only an S1 is said to stay awake because it samples. An XBee3 does so when it is told to. */
  Wake wake() {
    boolean sampling = !atValues.frameInterval().isZero();
    boolean forSt =
        atValues.alwaysWakesForSt()
            || (sampling && atValues.generation().equals(Optional.of(Generation.S1)));
    Wake wake = shown != null && sampling ? shown : forSt ? Wake.SAMPLING : Wake.BRIEF;
    return wake == Wake.BRIEF || samplesAgainWithinSt() ? wake : Wake.IDLING;
  }

  boolean neverSleeps() {
    return atValues.isAlwaysOn() || (atValues.sleepPeriod().isPresent() && wake() == Wake.ENDLESS);
  }

  /** Empty unless the node is in cyclic sleep, and polls when it wakes. */
  Optional<SleepCycle> cycle() {
    return neverSleeps() ? Optional.empty() : cycleIf(wake());
  }

  Optional<SleepCycle> cycleIf(Wake wake) {
    Duration brief = atValues.collectingTime().plus(briefWake);
    Duration awake = wake == Wake.BRIEF ? brief : Durations.max(brief, atValues.timeBeforeSleep());
    Duration sampleEvery = wake == Wake.SAMPLING ? atValues.frameInterval() : Duration.ZERO;
    return atValues.sleepPeriod().map(sleep -> new SleepCycle(awake, sleep, sampleEvery));
  }

  /** The longest wait for the next frame of samples; empty for a node with no such pace. */
  Optional<Duration> longestSilence() {
    Duration frame = atValues.frameInterval();
    if (neverSleeps()) {
      return Optional.of(frame).filter(wait -> !wait.isZero());
    }
    boolean xbee3 = atValues.generation().equals(Optional.of(Generation.XBEE3));
    // A question keeps the node awake for one more ST.
    return cycle()
        .filter(cycle -> atValues.samplesOnWaking() && (xbee3 || !frame.isZero()))
        .map(cycle -> Durations.max(cycle.longestGap().plus(atValues.timeBeforeSleep()), frame));
  }

  boolean samplesAgainWithinSt() {
    Duration frame = atValues.frameInterval();
    return !frame.isZero() && frame.compareTo(atValues.timeBeforeSleep()) < 0;
  }
}
