package io.dormouse.config.settings;

import io.dormouse.analytics.alert.AlertKind;
import io.dormouse.analytics.alert.Level;
import io.dormouse.analytics.alert.Thresholds;
import io.dormouse.config.schema.Setting;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The section {@code alerts}. Groups and nodes replace single keys, so each stands alone. */
public record AlertSettings(
    @Setting(
            doc = "Warns when a battery falls below this.",
            byDefault = "20%",
            allowed = BatteryLevel.ALLOWED)
        BatteryLevel batteryLow,
    @Setting(
            doc =
                "Raises a critical alert when a battery falls below this. Left out, it is a quarter of a battery-low in percent, and off beside one in volts.",
            allowed = BatteryLevel.ALLOWED)
        @Nullable BatteryLevel batteryCritical,
    @Setting(
            doc = "Warns when the early end of a battery's forecast is nearer than this.",
            byDefault = "30d",
            min = "0s",
            max = "3650d")
        Duration daysLeft,
    @Setting(
            doc = "Warns when a battery drains this many times as fast as before.",
            byDefault = "3",
            min = "1.5",
            max = "100")
        double abnormalDrain,
    @Setting(
            doc = "How many of its own reporting intervals a node may stay silent.",
            byDefault = "4",
            min = "2",
            max = "1000")
        int missedReports,
    @Setting(
            doc =
                "Warns of a relay that is the only way for more nodes than this. One with a weak battery is reported for any number.",
            byDefault = "20",
            min = "0",
            max = "1000000")
        int relayDependants,
    @Setting(
            doc =
                "Warns when a node that still reports has left a command unconfirmed for this long.",
            byDefault = "1h",
            min = "1min",
            max = "30d")
        Duration commandUnconfirmed,
    @Setting(
            doc = "Warns when InfluxDB, the broker or another sink is this far behind.",
            byDefault = "5min",
            min = "1s",
            max = "30d")
        Duration sinkBehind,
    @Setting(doc = "The kinds of alert that never fire.") List<AlertKind> mute,
    @Setting(
            doc =
                "Reports any node that has been silent for this long, even one that speaks only on events.",
            min = "1s",
            max = "3650d")
        @Nullable Duration longestSilence) {

  public AlertSettings(
      BatteryLevel batteryLow,
      @Nullable BatteryLevel batteryCritical,
      Duration daysLeft,
      double abnormalDrain,
      int missedReports,
      int relayDependants,
      Duration commandUnconfirmed,
      Duration sinkBehind,
      List<AlertKind> mute) {
    this(
        batteryLow,
        batteryCritical,
        daysLeft,
        abnormalDrain,
        missedReports,
        relayDependants,
        commandUnconfirmed,
        sinkBehind,
        mute,
        null);
  }

  public Thresholds toThresholds() {
    Level low = batteryLow.toLevel();
    // Whoever thinks in volts may not have described the battery, so a charge would be a guess.
    Level impliedCritical = new Level.Charge(low instanceof Level.Charge at ? at.share() / 4 : 0);
    return new Thresholds(
        low,
        batteryCritical == null ? impliedCritical : batteryCritical.toLevel(),
        daysLeft,
        abnormalDrain,
        missedReports,
        relayDependants,
        commandUnconfirmed,
        sinkBehind,
        Set.copyOf(mute),
        longestSilence);
  }
}
