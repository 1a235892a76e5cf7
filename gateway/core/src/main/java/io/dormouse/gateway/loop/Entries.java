package io.dormouse.gateway.loop;

import io.dormouse.analytics.model.Activity;
import io.dormouse.analytics.model.Capabilities;
import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.model.Reading;
import io.dormouse.analytics.model.Report;
import io.dormouse.gateway.journal.Entry;
import io.dormouse.gateway.json.Json;
import java.time.Instant;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** The journal entries that the loop writes. Their tags and fields are the published series. */
final class Entries {
  private Entries() {}

  static Entry reading(NodeId node, Instant now, Reading reading, Reading.Value value) {
    return new Entry(
        Entry.Kind.READING,
        now.minus(reading.age()),
        node,
        Map.of("channel", value.channel()),
        reading.critical()
            ? Map.of("value", value.value(), "critical", true)
            : Map.of("value", value.value()),
        reading.critical());
  }

  static Entry report(TrackedNode node, Report report, @Nullable Double charge) {
    Map<String, Object> fields = new HashMap<>();
    BiConsumer<String, @Nullable Object> put =
        (name, value) -> {
          if (value != null) {
            fields.put(name, value);
          }
        };
    put.accept("rssi_dbm", report.rssiDbm());
    put.accept("battery_v", report.battery().volts());
    put.accept("battery_percent", charge == null ? null : 100 * charge);
    put.accept("temperature_c", report.temperatureCelsius());
    // Until the node has said what this version holds, we do not know what it runs.
    if (report.settingsVersion() == node.ledger.versionInForce()) {
      for (Knob<?> knob : List.of(Knob.DUTY, Knob.DATA_WINDOW, Knob.TX_POWER_DBM)) {
        node.ledger
            .confirmed()
            .get(knob)
            .ifPresent(value -> fields.put(knob.key(), knob.toPlain(value)));
      }
    }
    if (node.kind() == Capabilities.Kind.DORMOUSE) {
      fields.put("parent", report.parent().toString());
      fields.put("hops", report.hops());
      fields.put("settings_version", report.settingsVersion());
      fields.put("schedules", report.schedules().size());
      report.schedules().stream()
          .findFirst()
          .ifPresent(id -> fields.put("synchronizer", id.toString()));
      node.traffic
          .latencyP95()
          .ifPresent(p95 -> fields.put("latency_p95_s", Durations.seconds(p95)));
    }
    if (report.activity() != null) {
      addActivity(report.activity(), fields);
    }
    return new Entry(Entry.Kind.NODE_REPORT, node.reportedAt, node.id(), Map.of(), fields, false);
  }

  static Entry decision(NodeId node, Stage stage, NodeSettings settings, Reason reason) {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("by", reason.by());
    fields.put("reason", reason.text());
    fields.put("settings", Json.write(settings));
    return new Entry(
        Entry.Kind.DECISION,
        reason.time(),
        node,
        Map.of("stage", stage.name().toLowerCase(Locale.ROOT)),
        fields,
        false);
  }

  static Entry state(NodeId node, Instant now, Map<String, Object> state) {
    return new Entry(Entry.Kind.NODE_STATE, now, node, Map.of(), state, false);
  }

  private static void addActivity(Activity activity, Map<String, Object> fields) {
    fields.put("interval_s", Durations.seconds(activity.interval()));
    fields.put("retries", activity.retries());
    if (activity.meanInterArrival() != null) {
      fields.put("inter_arrival_s", Durations.seconds(activity.meanInterArrival()));
    }
    // A stock node measures no radio time, and zeros would pass for measurements.
    if (!activity.awake().isZero()) {
      fields.put("receive_s", Durations.seconds(activity.receive()));
      fields.put("transmit_s", Durations.seconds(activity.transmit()));
      fields.put("idle_s", Durations.seconds(activity.idle()));
      fields.put("utilisation", activity.utilisation());
      fields.put("delay_s", Durations.seconds(activity.meanDelay()));
      fields.put("packets_received", activity.packetsReceived());
      fields.put("packets_sent", activity.packetsSent());
      fields.put("dropped", activity.dropped());
      activity.queueSamples().stream()
          .max(Integer::compare)
          .ifPresent(peak -> fields.put("queue_peak", peak));
    }
  }

  /** How far a decision has come. */
  enum Stage {
    /** The policy would do this, but only observes. */
    PROPOSED,
    DESIRED,
    CONFIRMED,
    /** The node would not take or keep it. */
    REFUSED,
    /** The node lost it, by a reset or a fall-back, and gets it again. */
    LOST
  }
}
