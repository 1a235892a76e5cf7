package io.dormouse.radio.stock;

import io.dormouse.analytics.model.Activity;
import io.dormouse.analytics.model.Battery;
import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.Reading;
import io.dormouse.analytics.model.Report;
import io.dormouse.config.settings.StockNodeSettings;
import io.dormouse.config.settings.StockNodeSettings.BatteryInput;
import io.dormouse.config.settings.StockNodeSettings.Scale;
import io.dormouse.radio.FieldListener;
import io.dormouse.radio.xbee.IoSamples;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Makes readings and reports of what stock nodes send. */
final class Telemetry {
  /** Keeps the sets of a frame apart, and in order, while IR is unknown. */
  private static final Duration LEAST_SPACING = Duration.ofMillis(1);

  private final FieldListener listener;
  private final @Nullable Scale[] scales;
  private final int batteryChannel;
  private final double voltsPerCount;

  Telemetry(StockNodeSettings site, FieldListener listener) {
    this.listener = listener;
    scales = IoSamples.CHANNELS.stream().map(site.scale()::get).toArray(Scale[]::new);
    BatteryInput battery = site.battery();
    batteryChannel = battery == null ? -1 : IoSamples.CHANNELS.indexOf(battery.input());
    voltsPerCount = battery == null ? 0 : battery.voltsPerCount();
  }

  /** Tells the listener of each set, and notes the battery's voltage. */
  void read(StockNode node, IoSamples samples) {
    int[] channels = samples.channels();
    Double volts = batteryChannel < 0 ? node.supplyVolts : null;
    for (int set = 0, later = samples.sets() - 1; later >= 0; set++, later--) {
      Reading.Value[] values = new Reading.Value[channels.length];
      for (int i = 0; i < channels.length; i++) {
        int count = samples.value(set, channels[i]);
        Scale scale = scales[channels[i]];
        double value = scale == null ? count : tidy(count * scale.perCount() + scale.offset());
        values[i] = new Reading.Value(IoSamples.CHANNELS.get(channels[i]), value);
        if (channels[i] == batteryChannel) {
          volts = tidy(count * voltsPerCount);
        }
      }
      Duration age =
          later == 0
              ? Duration.ZERO
              : Durations.max(node.setSpacing, LEAST_SPACING).multipliedBy(later);
      listener.onReading(node.id, new Reading(List.of(values), age, false, 0));
    }
    node.battery = volts == null ? Battery.UNKNOWN : new Battery(volts, null, null);
  }

  void report(StockNode node, NodeId coordinator, @Nullable Integer rssiDbm) {
    Activity activity = node.activity;
    node.activity = null;
    listener.onReport(
        node.id,
        new Report(
            node.version,
            coordinator,
            1,
            rssiDbm,
            node.battery,
            null,
            activity,
            List.of(),
            List.of(),
            node.longestSilence));
  }

  /** Puts what the node's counters gained since they were last read into its next report. */
  static void count(StockNode node, Duration now) {
    Optional<Long> unacknowledged = node.answers.get(Parameter.ACK_FAILURES);
    if (unacknowledged.isEmpty()) {
      return;
    }
    long busy = node.answers.get(Parameter.BUSY_FAILURES).orElse(0L);
    Counters latest = new Counters(now, node.frames, unacknowledged.get(), busy);
    if (node.counters != null) {
      node.activity = latest.since(node.counters);
    }
    node.counters = latest;
  }

  /** So that 600 counts of 0.004 V are 2.4 V, and not a hair above an alert's threshold. */
  private static double tidy(double value) {
    return Math.rint(value * 1e9) / 1e9;
  }

  /** Running totals at one moment. */
  record Counters(Duration at, long frames, long unacknowledged, long busy) {
    /** A stock node does not time its radio, so those times are zero. */
    Activity since(Counters earlier) {
      Duration interval = at.minus(earlier.at);
      int sent = gain(earlier.frames, frames);
      return new Activity(
          interval,
          Duration.ZERO,
          Duration.ZERO,
          Duration.ZERO,
          Duration.ZERO,
          List.of(),
          sent < 2 ? null : interval.dividedBy(sent),
          0,
          sent,
          gain(earlier.unacknowledged, unacknowledged),
          gain(earlier.busy, busy));
    }

    /** A power cycle starts a counter again from zero. */
    private static int gain(long before, long after) {
      return (int) Math.min(Integer.MAX_VALUE, after < before ? after : after - before);
    }
  }
}
