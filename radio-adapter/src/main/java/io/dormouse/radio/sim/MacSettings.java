package io.dormouse.radio.sim;

import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.model.SlotPlan;
import io.dormouse.config.scenario.RadioProfile;
import io.dormouse.config.scenario.RadioProfile.Level;
import io.dormouse.config.scenario.Scenario;
import java.time.Duration;

/** A node's settings in the forms that its MAC uses. */
record MacSettings(
    NodeSettings settings,
    DutyCycle duty,
    int dataWindow,
    int syncWindow,
    long wakeOffset,
    int burst,
    Level level,
    long eventHold,
    SlotPlan slots,
    boolean soleSchedule,
    boolean clockAveraging) {

  /** The settings that a node is built with. */
  static NodeSettings defaults(Scenario scenario, NodeId node) {
    return NodeSettings.of(Knob.DUTY, scenario.mac().duty())
        .with(Knob.DATA_WINDOW, scenario.mac().dataWindow())
        .with(Knob.SYNC_WINDOW, scenario.mac().syncWindow())
        .with(Knob.SOLE_SCHEDULE, false)
        .with(Knob.SLOTS, SlotPlan.NONE)
        .with(Knob.TX_POWER_DBM, scenario.radio().power().full().dbm())
        .with(Knob.EVENT_HOLD, Duration.ZERO)
        .with(Knob.WAKE_OFFSET, Duration.ZERO)
        .with(Knob.REPORT_PERIOD, scenario.mac().reportPeriod())
        .with(Knob.BURST, 1)
        .with(Knob.PARENT, node)
        .with(Knob.CLOCK_AVERAGING, false);
  }

  /** Reads settings that include all the {@link #defaults}. */
  static MacSettings of(NodeSettings settings, RadioProfile.Power power) {
    int dbm = settings.get(Knob.TX_POWER_DBM).orElseThrow();
    return new MacSettings(
        settings,
        settings.get(Knob.DUTY).orElseThrow(),
        settings.get(Knob.DATA_WINDOW).orElseThrow(),
        settings.get(Knob.SYNC_WINDOW).orElseThrow(),
        settings.get(Knob.WAKE_OFFSET).orElseThrow().toNanos(),
        settings.get(Knob.BURST).orElseThrow(),
        power.levels().stream()
            .filter(level -> level.dbm() >= dbm)
            .findFirst()
            .orElse(power.full()),
        settings.get(Knob.EVENT_HOLD).orElseThrow().toNanos(),
        settings.get(Knob.SLOTS).orElseThrow(),
        settings.get(Knob.SOLE_SCHEDULE).orElseThrow(),
        settings.get(Knob.CLOCK_AVERAGING).orElseThrow());
  }

  WakeTimes wakeTimesOn(Schedule schedule, MacTiming timing) {
    return new WakeTimes(
        schedule,
        timing.superframe,
        timing.windowsAt(duty),
        wakeOffset,
        syncWindow,
        dataWindow,
        duty.equals(DutyCycle.ALWAYS_ON));
  }
}
