package io.dormouse.radio.stock;

import static java.util.Objects.requireNonNullElse;

import io.dormouse.analytics.model.Activity;
import io.dormouse.analytics.model.Battery;
import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.Reading;
import io.dormouse.analytics.model.Report;
import io.dormouse.analytics.model.StockTraits;
import io.dormouse.radio.FieldListener;
import io.dormouse.radio.internal.payload.Measurement;
import io.dormouse.radio.internal.payload.Value;
import io.dormouse.radio.time.Scheduler;
import io.dormouse.radio.xbee.Firmware;
import io.dormouse.radio.xbee.Identity;
import io.dormouse.radio.xbee.IoSamples;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Makes readings and reports of what stock nodes send. */
final class TelemetryReporter {
  private static final Logger LOG = LoggerFactory.getLogger(TelemetryReporter.class);

  /** Keeps the sets of a frame apart, and in order, while IR is unknown. */
  private static final Duration LEAST_SPACING = Duration.ofMillis(1);

  private static final int SUPPLY = IoSamples.CHANNELS.indexOf("supply");
  private static final int FIRST_ANALOG = IoSamples.CHANNELS.indexOf("adc0");

  private final FieldListener listener;
  private final Scheduler scheduler;
  private NodeId coordinator = NodeId.COORDINATOR;
  private double supplyMillivoltsPerCount = 1;
  private long refusals;

  TelemetryReporter(FieldListener listener, Scheduler scheduler) {
    this.listener = listener;
    this.scheduler = scheduler;
  }

  /** Until a node has named its model, it is taken to be the coordinator's. */
  void onIdentified(Identity identity) {
    coordinator = identity.address();
    supplyMillivoltsPerCount =
        identity.firmware().map(Firmware::supplyMillivoltsPerCount).orElse(1.0);
  }

  /** Tells the listener of each set. */
  void read(StockNode node, IoSamples samples) {
    int[] channels = samples.channels();
    int last = channels[channels.length - 1];
    node.sendsSamples = true;
    for (int set = 0, later = samples.sets() - 1; later >= 0; set++, later--) {
      List<Value> values = new ArrayList<>(channels.length);
      for (int channel : channels) {
        values.add(Value.of(IoSamples.CHANNELS.get(channel), samples.value(set, channel)));
      }
      Duration spacing = Durations.max(node.setSpacing, LEAST_SPACING);
      read(node, values, later == 0 ? Duration.ZERO : spacing.multipliedBy(later));
    }
    if (last >= FIRST_ANALOG) {
      node.paceObserver.presume(StockTraits.Pace.REGULAR);
    }
    if (last == SUPPLY) {
      node.supplyCount = (long) samples.value(samples.sets() - 1, SUPPLY);
      node.supplyInSamples = true;
    } else if (node.supplyInSamples && last >= FIRST_ANALOG) {
      // It is sent only while it is low. So there is a new battery, and %V must tell how good.
      node.supplyCount = null;
      node.supplyInSamples = false;
      node.dueAt = Duration.ZERO;
    }
  }

  /** Tells the listener of the valid ones among values of one moment, and notes the battery. */
  void read(StockNode node, List<Value> values, Duration age) {
    List<Reading.Value> valid = new ArrayList<>(values.size());
    boolean toggled = false;
    int switches = 0;
    for (Value value : values) {
      Measurement measurement = Measurement.of(value, node.profile);
      if (measurement == null) {
        skip(node, 1);
        continue;
      }
      boolean isSwitch = value.count() == 0 || value.count() == 1;
      toggled |= node.channels.put(measurement) && isSwitch;
      switches += isSwitch ? 1 : 0;
      valid.add(new Reading.Value(measurement.channel(), measurement.value()));
      Battery battery = measurement.battery(node.profile);
      if (battery != null) {
        node.battery = battery;
        node.sendsBattery = true;
        node.batteryImplausible = battery.equals(Battery.UNKNOWN);
      }
    }
    if (switches > 0 && (node.sketch || switches == valid.size())) {
      node.paceObserver.presume(StockTraits.Pace.EVENTS);
    }
    node.paceObserver.add(scheduler.uptime().minus(age).toMillis(), toggled);
    if (!valid.isEmpty()) {
      listener.onReading(node.id, new Reading(valid, age, false, 0));
    }
  }

  /** Skips valid values. The log says so the 1st, 2nd, 4th time and so on. */
  void refuse(StockNode node, int values, String why) {
    skip(node, values);
    if (Long.bitCount(++refusals) == 1) {
      LOG.warn("a payload of {} is not taken whole ({} so far): {}", node.id, refusals, why);
    }
  }

  private void skip(StockNode node, int values) {
    node.channels.skipped += values;
    listener.onSkipped(node.id, values);
  }

  void report(StockNode node, @Nullable Integer rssiDbm) {
    Activity activity = node.activity;
    node.activity = null;
    // One wrong value must not pass for the two low ones that raise the alarm.
    Battery battery = battery(node);
    node.battery = Battery.UNKNOWN;
    node.supplyCount = node.supplyInSamples ? null : node.supplyCount;
    listener.onReport(
        node.id,
        new Report(
            node.version,
            requireNonNullElse(node.parent, coordinator),
            node.hops,
            rssiDbm,
            battery,
            null,
            activity,
            node.schedules,
            node.neighbours,
            node.nextSampleWithin()));
  }

  /** The battery's channel, or else the supply voltage if that is all there is to go by. */
  private Battery battery(StockNode node) {
    boolean bySupply =
        node.profile.battery() == null || (node.supplyInSamples && !node.sendsBattery);
    if (!bySupply || node.supplyCount == null) {
      return node.battery;
    }
    double perCount =
        node.atValues
            .firmware()
            .map(Firmware::supplyMillivoltsPerCount)
            .orElse(supplyMillivoltsPerCount);
    return new Battery(Measurement.tidy(node.supplyCount * perCount / 1000), null, null);
  }

  /** Puts what the node's counters gained since they were last read into its next report. */
  static void count(StockNode node, Duration now) {
    Optional<Long> unacknowledged = node.atValues.get(AtParameter.ACK_FAILURES);
    if (unacknowledged.isEmpty()) {
      return;
    }
    long busy = node.atValues.get(AtParameter.BUSY_FAILURES).orElse(0L);
    Counters latest = new Counters(now, node.frames, unacknowledged.get(), busy);
    if (node.counters != null) {
      node.activity = latest.since(node.counters);
    }
    node.counters = latest;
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
