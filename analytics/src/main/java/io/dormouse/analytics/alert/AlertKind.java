package io.dormouse.analytics.alert;

import java.util.Arrays;
import java.util.Locale;

/** What an alert is about. The keys are published and stored, so they must stay. */
public enum AlertKind {
  BATTERY_LOW(Severity.WARNING),
  BATTERY_CRITICAL(Severity.CRITICAL),
  DAYS_LEFT(Severity.WARNING),
  ABNORMAL_DRAIN(Severity.WARNING),
  NODE_SILENT(Severity.CRITICAL),
  FIELD_SILENT(Severity.CRITICAL),
  SOLE_RELAY(Severity.WARNING),
  TARGET_MISSED(Severity.WARNING),
  COMMAND_UNCONFIRMED(Severity.WARNING),
  ROLLOUT_STUCK(Severity.WARNING),
  RADIO_DOWN(Severity.CRITICAL),
  SINK_BEHIND(Severity.WARNING),
  JOURNAL_DROPPING(Severity.CRITICAL),
  JOURNAL_FAULT(Severity.CRITICAL),
  NODE_LIMIT(Severity.CRITICAL);

  private final Severity severity;

  AlertKind(Severity severity) {
    this.severity = severity;
  }

  /** Finds a kind by its key, or says which there are. */
  public static AlertKind named(String key) {
    return Arrays.stream(values())
        .filter(kind -> kind.key().equals(key))
        .findFirst()
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "no such alert as '"
                        + key
                        + "'; choose from "
                        + Arrays.stream(values()).map(AlertKind::key).toList()));
  }

  /** Such as {@code battery-low}. */
  public String key() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  public Severity severity() {
    return severity;
  }

  /** How soon someone should look, most urgent first. */
  public enum Severity {
    /** Readings are being lost, or are about to be. */
    CRITICAL,
    WARNING;

    public String key() {
      return name().toLowerCase(Locale.ROOT);
    }
  }
}
