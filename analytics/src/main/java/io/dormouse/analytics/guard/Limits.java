package io.dormouse.analytics.guard;

import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.analytics.model.Range;
import java.time.Duration;

/**
 * What a site allows on its nodes.
 *
 * @param linkMarginDb how far above the sensitivity a link must stay when power is lowered
 * @param assumedSensitivityDbm for nodes that do not describe their radio
 * @param dutyHysteresis the least relative change of duty cycle that is worth a command
 * @param windowHysteresis the same for contention windows
 * @param powerHysteresisDb the least cut in power that is worth a command
 */
public record Limits(
    Range<DutyCycle> duty,
    Range<Integer> contentionWindow,
    Range<Integer> txPowerDbm,
    Range<Duration> reportPeriod,
    Duration longestEventHold,
    int longestBurst,
    int linkMarginDb,
    int assumedSensitivityDbm,
    double dutyHysteresis,
    double windowHysteresis,
    int powerHysteresisDb) {

  public static final Limits DEFAULT =
      new Limits(
          new Range<>(DutyCycle.ofPercent(0.001), DutyCycle.ALWAYS_ON),
          new Range<>(0, 1023),
          new Range<>(-40, 30),
          new Range<>(Duration.ofSeconds(1), Duration.ofDays(1)),
          Duration.ofHours(1),
          64,
          3,
          -92,
          0.02,
          0.1,
          2);
}
