package io.dormouse.gateway.sink;

import com.fasterxml.jackson.core.io.NumberOutput;
import io.dormouse.gateway.journal.Entry;
import java.time.Instant;
import java.util.EnumMap;
import java.util.Locale;
import java.util.Map;

/**
 * Entries as InfluxDB points. Every number is written as a float, so that a field never changes its
 * type, which the server would refuse.
 */
final class LineProtocol {
  /** InfluxDB's versions read a backslash before a separator differently, so it gets a stand-in. */
  private static final char WIDE_BACKSLASH = '\uFF3C';

  private final Map<Entry.Kind, String> heads = new EnumMap<>(Entry.Kind.class);

  LineProtocol(String gateway) {
    for (Entry.Kind kind : Entry.Kind.values()) {
      StringBuilder head = new StringBuilder(measurement(kind)).append(",gateway=");
      name(gateway, head);
      heads.put(kind, head.toString());
    }
  }

  static String measurement(Entry.Kind kind) {
    return kind.name().toLowerCase(Locale.ROOT);
  }

  static long nanos(Instant time) {
    return time.getEpochSecond() * 1_000_000_000 + time.getNano();
  }

  /** Appends a line, or returns false if no field of the entry can be written. */
  boolean append(Entry entry, StringBuilder to) {
    int start = to.length();
    to.append(heads.get(entry.kind()));
    if (entry.node() != null) {
      to.append(",node=").append(entry.node());
    }
    entry
        .tags()
        .forEach(
            (key, value) -> {
              if (!value.isEmpty()) {
                key(key, isReserved(key), to.append(','));
                name(value, to);
              }
            });
    int fieldsAt = to.length();
    entry
        .fields()
        .forEach(
            (key, value) -> {
              if (value != null && !(value instanceof Double real && !Double.isFinite(real))) {
                char separator = to.length() == fieldsAt ? ' ' : ',';
                key(key, isReserved(key) || entry.tags().containsKey(key), to.append(separator));
                value(value, to);
              }
            });
    if (to.length() == fieldsAt) {
      to.setLength(start);
      return false;
    }
    if (entry.kind() == Entry.Kind.READING
        && entry.urgent()
        && !entry.fields().containsKey("critical")) {
      to.append(",critical=true");
    }
    to.append(' ').append(nanos(entry.time())).append('\n');
    return true;
  }

  private static boolean isReserved(String key) {
    return key.equals("time") || key.equals("gateway") || key.equals("node") || key.isEmpty();
  }

  /** InfluxDB 3 lets no field share its name with a tag, and none lets either be called time. */
  private static void key(String key, boolean taken, StringBuilder to) {
    name(key, to);
    to.append(taken ? "_=" : "=");
  }

  private static void name(String text, StringBuilder to) {
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c == ',' || c == '=') {
        to.append('\\').append(c);
      } else if (c <= ' ') {
        to.append("\\ ");
      } else {
        to.append(c == '\\' ? WIDE_BACKSLASH : c);
      }
    }
  }

  private static void value(Object value, StringBuilder to) {
    if (value instanceof Number number) {
      double real = number.doubleValue();
      if (real == (int) real) {
        to.append((int) real);
      } else {
        to.append(NumberOutput.toString(real, true));
      }
    } else if (value instanceof Boolean) {
      to.append(value);
    } else {
      to.append('"')
          .append(value.toString().replace("\\", "\\\\").replace("\"", "\\\""))
          .append('"');
    }
  }
}
