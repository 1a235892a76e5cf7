package io.dormouse.radio.field;

import io.dormouse.analytics.model.Activity;
import io.dormouse.analytics.model.Battery;
import io.dormouse.analytics.model.Durations;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** When a node reports: each period while something changes, and ever more rarely otherwise. */
final class ReportPace {
  private static final int GROWTH = 4;
  private static final int MOST_PERIODS = 32;
  private static final Duration LONGEST = Duration.ofHours(6);
  private static final int BACKLOG_PACKETS = 4;
  private static final int TRAFFIC_NOISE = 4;
  private static final int RETRY_NOISE = 8;
  private static final double NOTABLE_CHARGE = 0.02;
  private static final double NOTABLE_VOLTS = 0.05;

  private int periods = 1;
  private boolean strained;
  private @Nullable Told told;
  private Duration lookedAt = Duration.ZERO;
  private int sentByThen;

  /** The longest wait before the next report. */
  Duration interval(Duration period) {
    return Durations.max(period, Durations.min(period.multipliedBy(periods), LONGEST));
  }

  /** The node's settings have changed, and its measurements start again. */
  void hasten() {
    periods = 1;
    lookedAt = Duration.ZERO;
    sentByThen = 0;
  }

  /** The pace that follows a report of this state. */
  ReportPace after(NodePlatform.Uplink uplink, NodePlatform.Measurements now) {
    ReportPace next = new ReportPace();
    next.periods = isNews(uplink, now) ? 1 : Math.min(periods * GROWTH, MOST_PERIODS);
    next.told = new Told(uplink, now);
    next.strained = isStrained(now.activity());
    return next;
  }

  /** Notes a look that found no news, so that a burst is not diluted by the quiet before it. */
  void looked(Activity activity) {
    lookedAt = activity.interval();
    sentByThen = activity.packetsSent();
  }

  boolean isNews(NodePlatform.Uplink uplink, NodePlatform.Measurements now) {
    if (told == null) {
      return true;
    }
    Battery battery = told.state.battery();
    return !uplink.parent().equals(told.uplink.parent())
        || uplink.hops() != told.uplink.hops()
        || !now.schedules().equals(told.state.schedules())
        || moved(battery.charge(), now.battery().charge(), NOTABLE_CHARGE)
        || moved(battery.volts(), now.battery().volts(), NOTABLE_VOLTS)
        || trafficChanged(told.state.activity(), now.activity());
  }

  /** A backlog is news when it starts and ends. In between, more reports would only feed it. */
  private boolean trafficChanged(Activity before, Activity now) {
    if (strained || isStrained(now)) {
      return strained != isStrained(now);
    }
    Rate sent = new Rate(before.packetsSent(), before.interval());
    Rate lately = new Rate(now.packetsSent() - sentByThen, now.interval().minus(lookedAt));
    Rate retries = new Rate(before.retries(), before.interval());
    return sent.unlike(new Rate(now.packetsSent(), now.interval()), TRAFFIC_NOISE)
        || sent.unlike(lately, TRAFFIC_NOISE)
        || retries.unlike(new Rate(now.retries(), now.interval()), RETRY_NOISE);
  }

  private boolean isStrained(Activity activity) {
    int backlog = strained ? 1 : BACKLOG_PACKETS;
    return activity.dropped() >= backlog
        || activity.queueSamples().stream().anyMatch(length -> length >= backlog);
  }

  private static boolean moved(@Nullable Double before, @Nullable Double now, double notable) {
    return before != null && now != null && Math.abs(now - before) >= notable;
  }

  private record Rate(int count, Duration over) {
    /** Doubled or halved, by more than chance does to the counts of the shorter interval. */
    boolean unlike(Rate other, int noise) {
      double a = within(other.over);
      double b = other.within(over);
      return Math.max(a, b) > 2 * Math.min(a, b) + noise;
    }

    private double within(Duration limit) {
      return limit.compareTo(over) >= 0
          ? count
          : count * Durations.seconds(limit) / Durations.seconds(over);
    }
  }

  private record Told(NodePlatform.Uplink uplink, NodePlatform.Measurements state) {}
}
