package io.dormouse.gateway.loop;

import io.dormouse.radio.FieldListener.Rejection;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;

/** What the loop has handled since it started. */
public final class Counters {
  private final long[] rejections = new long[Rejection.values().length];
  private long readings;
  private long reports;
  private long commands;
  private long unreadable;
  private long skipped;

  Counters() {}

  /** By name, such as {@code readings} or {@code frames_forged}. */
  public Map<String, Long> totals() {
    Map<String, Long> totals = new LinkedHashMap<>();
    totals.put("readings", readings);
    totals.put("reports", reports);
    totals.put("commands", commands);
    totals.put("payloads_unreadable", unreadable);
    totals.put("values_skipped", skipped);
    for (Rejection kind : Rejection.values()) {
      totals.put("frames_" + kind.name().toLowerCase(Locale.ROOT), rejections[kind.ordinal()]);
    }
    return totals;
  }

  void countReading() {
    readings++;
  }

  void countReport() {
    reports++;
  }

  void countCommand() {
    commands++;
  }

  long countUnreadable() {
    return ++unreadable;
  }

  void countSkipped(int values) {
    skipped += values;
  }

  long countRejection(Rejection kind) {
    return ++rejections[kind.ordinal()];
  }
}
