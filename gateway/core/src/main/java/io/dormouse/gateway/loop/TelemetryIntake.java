package io.dormouse.gateway.loop;

import io.dormouse.analytics.model.Battery;
import io.dormouse.analytics.model.Capabilities;
import io.dormouse.analytics.model.Reading;
import io.dormouse.analytics.model.Report;
import io.dormouse.analytics.model.StockTraits;
import io.dormouse.gateway.journal.Entry;
import io.dormouse.gateway.journal.Recorder;
import io.dormouse.gateway.watch.AlertDesk;
import io.dormouse.gateway.watch.BatteryWatch;
import java.time.Instant;

/** Takes a node's reports and readings into its state, the journal and the watch on batteries. */
final class TelemetryIntake {
  private final Recorder recorder;
  private final BatteryWatch batteries;
  private final AlertDesk alerts;

  TelemetryIntake(Recorder recorder, BatteryWatch batteries, AlertDesk alerts) {
    this.recorder = recorder;
    this.batteries = batteries;
    this.alerts = alerts;
  }

  void take(TrackedNode node, Report report, Instant now) {
    // A stock node tells its battery in only some frames, and what it last told still holds.
    boolean saysNoBattery =
        node.kind() == Capabilities.Kind.STOCK_XBEE && report.battery().equals(Battery.UNKNOWN);
    node.report =
        saysNoBattery && node.report != null ? report.with(node.report.battery()) : report;
    node.reportedAt = now;
    // Each frame of a stock node makes a report, even one in which no reading can be found.
    if (node.traffic.delivered() == 0
        && node.capabilities.stock() != null
        && node.capabilities.stock().pace() == StockTraits.Pace.REGULAR) {
      node.traffic = node.traffic.plusFrame(now);
    }
    batteries.observe(node.id(), now, report, node.capabilities.radio());
    Entry entry = Entries.report(node, report, batteries.charge(node.id()));
    if (!entry.fields().isEmpty()) {
      recorder.append(entry);
    }
    if (!saysNoBattery) {
      alerts.check(node.id(), report);
    }
  }

  void take(TrackedNode node, Reading reading, Instant now) {
    node.traffic = node.traffic.plus(reading, now);
    for (Reading.Value value : reading.values()) {
      recorder.append(Entries.reading(node.id(), now, reading, value));
    }
  }
}
