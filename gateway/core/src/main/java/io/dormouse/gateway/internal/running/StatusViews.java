package io.dormouse.gateway.internal.running;

import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.policy.Plan;
import io.dormouse.gateway.journal.JournalVitals;
import io.dormouse.gateway.loop.Station;
import io.dormouse.gateway.sink.SinkVitals;
import io.dormouse.radio.RadioStatus;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** The parts of the status, whose components name its JSON fields. */
final class StatusViews {
  private StatusViews() {}

  record RadioView(
      String name,
      boolean up,
      String detail,
      @Nullable String policyError,
      @Nullable OutlookView outlook,
      @Nullable String meshWaitsFor) {
    static RadioView of(Station station) {
      RadioStatus status = station.status().orElse(null);
      String otherwise = status instanceof RadioStatus.Down down ? down.cause() : "starting";
      return new RadioView(
          station.name(),
          station.isUp(),
          status instanceof RadioStatus.Up up ? up.description() : otherwise,
          station.policyFailure().orElse(null),
          station.outlook().map(OutlookView::of).orElse(null),
          station.meshWaitsFor().orElse(null));
    }
  }

  record OutlookView(
      double lifetimeNowDays, double lifetimePlannedDays, NodeId limit, boolean targetsMet) {
    static OutlookView of(Plan.Outlook outlook) {
      return new OutlookView(
          days(outlook.lifetimeNow()),
          days(outlook.lifetimePlanned()),
          outlook.limit(),
          outlook.targetsMet());
    }

    private static double days(Duration lifetime) {
      return lifetime.toHours() / 24.0;
    }
  }

  record SinkView(
      String name,
      boolean connected,
      @Nullable String error,
      long backlog,
      double lagS,
      long setAside) {
    static SinkView of(SinkVitals sink) {
      return new SinkView(
          sink.name(),
          sink.connected(),
          sink.lastError(),
          sink.backlog(),
          Durations.seconds(sink.lag()),
          sink.setAside());
    }
  }

  record JournalView(
      long bytes,
      long limitBytes,
      @Nullable Double outageHoursLeft,
      long dropped,
      boolean waitingForClock,
      @Nullable String problem) {
    static JournalView of(JournalVitals vitals) {
      Duration left = vitals.outageLeft();
      return new JournalView(
          vitals.bytes(),
          vitals.limitBytes(),
          left == null ? null : left.toMinutes() / 60.0,
          vitals.dropped(),
          vitals.waitingForClock(),
          vitals.problem());
    }
  }
}
