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

  private boolean trafficChanged(Activity before, Activity now) {
    double seconds = Math.max(Durations.seconds(before.interval()), 0.001);
    double scale = Durations.seconds(now.interval()) / seconds;
    double lately = Durations.seconds(now.interval().minus(lookedAt)) / seconds;
    return strained(before)
        || strained(now)
        || unlike(now.packetsSent(), before.packetsSent() * scale, TRAFFIC_NOISE)
        || unlike(now.packetsSent() - sentByThen, before.packetsSent() * lately, TRAFFIC_NOISE)
        || unlike(now.retries(), before.retries() * scale, RETRY_NOISE);
  }

  private static boolean strained(Activity activity) {
    return activity.dropped() >= BACKLOG_PACKETS
        || activity.queueSamples().stream().anyMatch(length -> length >= BACKLOG_PACKETS);
  }

  /** Doubled or halved, by more than chance does to small counts. */
  private static boolean unlike(int count, double expected, int noise) {
    return count > 2 * expected + noise || expected > 2.0 * count + noise;
  }

  private static boolean moved(@Nullable Double before, @Nullable Double now, double notable) {
    return before != null && now != null && Math.abs(now - before) >= notable;
  }

  private record Told(NodePlatform.Uplink uplink, NodePlatform.Measurements state) {}
}
