package io.dormouse.gateway.journal;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.config.settings.JournalSettings;
import java.time.Instant;
import java.util.Map;

/** Entries for tests. */
public final class Samples {
  private Samples() {}

  public static Entry reading(Instant time, int node, double value) {
    return new Entry(
        Entry.Kind.READING,
        time,
        NodeId.ofShort(node),
        Map.of("channel", "adc1"),
        Map.of("value", value),
        false);
  }

  public static Entry alert(Instant time, String message) {
    return new Entry(
        Entry.Kind.ALERT,
        time,
        NodeId.ofShort(1),
        Map.of("kind", "battery-low"),
        Map.of("state", "firing", "severity", "warning", "message", message),
        true);
  }

  public static Entry state(Instant time, int node, Map<String, Object> fields) {
    return new Entry(Entry.Kind.NODE_STATE, time, NodeId.ofShort(node), Map.of(), fields, false);
  }

  public static JournalSettings settings(String yaml) {
    return io.dormouse.config.schema.Schema.of(JournalSettings.class).parse(yaml);
  }

  public static double value(Entry entry) {
    return (Double) entry.fields().get("value");
  }
}
