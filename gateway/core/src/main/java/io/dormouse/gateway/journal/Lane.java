package io.dormouse.gateway.journal;

import java.util.List;

/** The journal's two logs. Each numbers its own entries, and sinks empty the first one first. */
enum Lane {
  URGENT("urgent_log"),
  TELEMETRY("telemetry_log");

  static final List<Lane> ALL = List.of(values());

  private final String table;

  Lane(String table) {
    this.table = table;
  }

  static Lane of(Entry.Kind kind, boolean urgent) {
    return urgent || kind == Entry.Kind.ALERT || kind == Entry.Kind.AUDIT ? URGENT : TELEMETRY;
  }

  String table() {
    return table;
  }
}
