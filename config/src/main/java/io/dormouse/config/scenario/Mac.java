package io.dormouse.config.scenario;

import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.analytics.model.Range;
import java.time.Duration;

/** The settings that every node is built with. Contention windows are in slots. */
public record Mac(DutyCycle duty, int dataWindow, int syncWindow, Duration reportPeriod) {
  /** S-MAC's own window before an RTS. */
  public static final int DATA_WINDOW = 63;

  /** S-MAC's own window before a SYNC. */
  public static final int SYNC_WINDOW = 31;

  /** The contention windows that a simulated node can run. */
  public static final Range<Integer> WINDOWS = new Range<>(1, 1023);

  public Mac {
    Require.that(
        WINDOWS.contains(dataWindow) && WINDOWS.contains(syncWindow),
        "a contention window has " + WINDOWS + " slots");
    Require.positive(reportPeriod, "report-period");
  }

  public static Mac at(DutyCycle duty) {
    return new Mac(duty, DATA_WINDOW, SYNC_WINDOW, Duration.ofMinutes(1));
  }
}
