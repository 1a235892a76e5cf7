package io.dormouse.analytics.auto;

import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeSettings;
import java.time.Duration;

/**
 * When a node listens.
 *
 * @param windows in each superframe, evenly spread; or {@link #ALWAYS_ON}
 * @param lead by how many seconds its windows precede the schedule's; zero for plain S-MAC
 */
record WakePattern(int windows, double lead, int dataWindow, int syncWindow) {
  static final int ALWAYS_ON = Integer.MAX_VALUE;

  static WakePattern of(NodeSettings settings, RadioModel radio) {
    double offset =
        Durations.seconds(settings.get(Knob.WAKE_OFFSET).orElse(Duration.ZERO))
            % radio.superframe();
    return new WakePattern(
        radio.windowsAt(settings.get(Knob.DUTY).orElse(DutyCycle.ALWAYS_ON)),
        offset == 0 ? 0 : radio.superframe() - offset,
        settings.get(Knob.DATA_WINDOW).orElse(RadioModel.USUAL_DATA_WINDOW),
        settings.get(Knob.SYNC_WINDOW).orElse(RadioModel.USUAL_SYNC_WINDOW));
  }

  NodeSettings toSettings(RadioModel radio) {
    long offsetMillis = lead == 0 ? 0 : Math.round(1000 * (radio.superframe() - lead));
    return NodeSettings.of(Knob.DUTY, radio.dutyOf(windows))
        .with(Knob.WAKE_OFFSET, Duration.ofMillis(offsetMillis))
        .with(Knob.DATA_WINDOW, dataWindow)
        .with(Knob.SYNC_WINDOW, syncWindow);
  }

  boolean alwaysOn() {
    return windows == ALWAYS_ON;
  }

  /** The seconds from one window to the next. */
  double period(RadioModel radio) {
    return alwaysOn() ? 0 : radio.superframe() / windows;
  }
}
