package io.dormouse.config.settings;

import io.dormouse.analytics.guard.Limits;
import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.analytics.model.Range;
import io.dormouse.config.schema.Setting;
import io.dormouse.config.schema.Unit;
import java.time.Duration;

/** The section {@code limits}. */
public record LimitsSection(
    @Setting(label = "Lowest duty cycle", doc = "No node is set below this.", byDefault = "0.001%")
        DutyCycle dutyMin,
    @Setting(label = "Highest duty cycle", doc = "No node is set above this.", byDefault = "100%")
        DutyCycle dutyMax,
    @Setting(
            doc = "The narrowest contention window, in slots.",
            byDefault = "0",
            min = "0",
            max = "1023")
        int windowMin,
    @Setting(
            doc = "The widest contention window, in slots.",
            byDefault = "1023",
            min = "0",
            max = "1023")
        int windowMax,
    @Setting(
            doc = "The lowest transmit power.",
            byDefault = "-40dBm",
            min = "-40dBm",
            max = "30dBm",
            unit = Unit.DBM)
        int powerMin,
    @Setting(
            doc = "The highest transmit power that the gateway sets.",
            byDefault = "30dBm",
            min = "-40dBm",
            max = "30dBm",
            unit = Unit.DBM)
        int powerMax,
    @Setting(doc = "The shortest report period.", byDefault = "1s", min = "1s", max = "1d")
        Duration reportPeriodMin,
    @Setting(doc = "The longest report period.", byDefault = "1d", min = "1s", max = "1d")
        Duration reportPeriodMax,
    @Setting(
            doc = "The longest that a critical reading may keep its route awake.",
            byDefault = "1h",
            min = "0s",
            max = "1h")
        Duration eventHoldMax,
    @Setting(
            doc = "The most packets that may follow one won contention.",
            byDefault = "64",
            min = "1",
            max = "64")
        int burstMax,
    @Setting(
            doc = "A power that leaves a link less than this above the sensitivity is refused.",
            byDefault = "3dB",
            min = "0dB",
            max = "60dB",
            unit = Unit.DB)
        int linkMargin,
    @Setting(
            doc = "The receiver sensitivity of nodes that do not state theirs.",
            byDefault = "-92dBm",
            min = "-130dBm",
            max = "-40dBm",
            unit = Unit.DBM)
        int assumedSensitivity,
    @Setting(
            doc = "A policy's change of duty cycle by less than this share of it is not sent.",
            byDefault = "2%",
            min = "0%",
            max = "100%",
            unit = Unit.PERCENT)
        double dutyHysteresis,
    @Setting(
            doc = "The same for contention windows.",
            byDefault = "10%",
            min = "0%",
            max = "100%",
            unit = Unit.PERCENT)
        double windowHysteresis,
    @Setting(
            doc = "A policy's cut in power of less than this is not sent.",
            byDefault = "2dB",
            min = "0dB",
            max = "30dB",
            unit = Unit.DB)
        int powerHysteresis) {

  public LimitsSection {
    OrderCheck.require("duty-min", dutyMin, "duty-max", dutyMax);
    OrderCheck.require("window-min", windowMin, "window-max", windowMax);
    OrderCheck.require("power-min", powerMin, "power-max", powerMax);
    OrderCheck.require("report-period-min", reportPeriodMin, "report-period-max", reportPeriodMax);
  }

  public Limits limits() {
    return new Limits(
        new Range<>(dutyMin, dutyMax),
        new Range<>(windowMin, windowMax),
        new Range<>(powerMin, powerMax),
        new Range<>(reportPeriodMin, reportPeriodMax),
        eventHoldMax,
        burstMax,
        linkMargin,
        assumedSensitivity,
        dutyHysteresis,
        windowHysteresis,
        powerHysteresis);
  }
}
