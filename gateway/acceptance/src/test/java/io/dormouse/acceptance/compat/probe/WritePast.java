package io.dormouse.acceptance.compat.probe;

import io.dormouse.analytics.energy.BatteryType;
import io.dormouse.analytics.model.Battery;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.Report;
import io.dormouse.config.settings.Settings;
import io.dormouse.gateway.journal.Entry;
import io.dormouse.gateway.journal.Journal;
import io.dormouse.gateway.watch.BatteryWatch;
import io.dormouse.radio.time.VirtualScheduler;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;

/** Gives a data folder what a gateway would take weeks to gather, through the build's own code. */
public final class WritePast {
  /** The node that this past belongs to. */
  public static final String NODE = "002a";

  /** So small a journal files its log as segments of history within these few readings. */
  private static final String SETTINGS = "{radios: [{type: simulated}], journal: {max-size: 4MB}}";

  private static final int READINGS = 20_000;
  private static final int BATTERY_HOURS = 30 * 24;

  private WritePast() {}

  /** Takes the data folder. */
  public static void main(String[] arguments) {
    Instant now = Instant.now();
    try (Journal journal =
        Journal.open(
            Path.of(arguments[0]), Settings.parse(SETTINGS).journal(), new VirtualScheduler(now))) {
      writeReadings(journal, now);
      writeBattery(journal, now);
    }
  }

  /** They are hours old, so that neither build thins them. */
  private static void writeReadings(Journal journal, Instant now) {
    for (int age = READINGS; age > 0; age--) {
      journal.append(
          new Entry(
              Entry.Kind.READING,
              now.minusSeconds(age),
              NodeId.parse(NODE),
              Map.of("channel", "adc1"),
              Map.of("value", age / 7.0),
              false));
      if (age % 2000 == 0) {
        journal.flush();
      }
    }
  }

  private static void writeBattery(Journal journal, Instant now) {
    BatteryWatch watch = new BatteryWatch(journal.state("batteries"), node -> BatteryType.DEFAULT);
    for (int age = BATTERY_HOURS; age > 0; age--) {
      Battery battery = new Battery(2.6 + 0.4 * age / BATTERY_HOURS, null, null);
      Report report =
          new Report(
              0, NodeId.COORDINATOR, 1, -60, battery, 21.0, null, List.of(), List.of(), null);
      watch.observe(NodeId.parse(NODE), now.minus(Duration.ofHours(age)), report, null);
    }
    watch.flushSome();
  }
}
