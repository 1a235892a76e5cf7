package io.dormouse.analytics.energy;

import io.dormouse.analytics.model.Activity;
import io.dormouse.analytics.model.Battery;
import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.RadioTraits;
import io.dormouse.analytics.model.Report;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * A battery at one moment. What was not measured, or cannot be true, is NaN.
 *
 * @param gauge the share that is left by the node's own account
 * @param radioWatts the radio's mean power since the previous sample
 */
public record BatterySample(
    Instant time,
    double volts,
    double celsius,
    double gauge,
    double radioWatts,
    double capacityJoules) {

  public BatterySample {
    volts = within(volts, 0.5, 60);
    // The industrial range. Failing thermometers read far outside it.
    celsius = within(celsius, -40, 85);
    gauge = within(gauge, 0, 1);
  }

  public static BatterySample ofVoltage(Instant time, double volts, double celsius) {
    return new BatterySample(time, volts, celsius, Double.NaN, Double.NaN, Double.NaN);
  }

  public static BatterySample of(Instant time, Report report, @Nullable RadioTraits radio) {
    Battery battery = report.battery();
    return new BatterySample(
        time,
        orNaN(battery.volts()),
        orNaN(report.temperatureCelsius()),
        orNaN(battery.charge()),
        radioWatts(report.activity(), radio),
        orNaN(battery.capacityJoules()));
  }

  /** Whether it says nothing about the battery, as on a mains-powered node. */
  public boolean isBlank() {
    return Double.isNaN(volts) && Double.isNaN(gauge) && !(radioWatts > 0);
  }

  private static double radioWatts(@Nullable Activity activity, @Nullable RadioTraits radio) {
    if (activity == null
        || radio == null
        || activity.awake().isZero()
        || activity.interval().isZero()) {
      return Double.NaN;
    }
    double interval = Durations.seconds(activity.interval());
    double asleep = Math.max(0, interval - Durations.seconds(activity.awake()));
    double millijoules =
        Durations.seconds(activity.transmit()) * radio.transmitMw()
            + Durations.seconds(activity.receive()) * radio.receiveMw()
            + Durations.seconds(activity.idle()) * radio.idleMw()
            + asleep * radio.sleepMw();
    return millijoules / 1000 / interval;
  }

  private static double orNaN(@Nullable Double value) {
    return value == null ? Double.NaN : value;
  }

  private static double within(double value, double min, double max) {
    return value >= min && value <= max ? value : Double.NaN;
  }
}
