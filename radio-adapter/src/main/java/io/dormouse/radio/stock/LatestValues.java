package io.dormouse.radio.stock;

import io.dormouse.radio.internal.payload.Measurement;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The channels that one node has sent in this run, each with its latest value. */
final class LatestValues {
  /** An entry of the map, with a long name, a value and a unit. */
  private static final int CHANNEL_BYTES = 200;

  private Map<String, Latest> latest = new LinkedHashMap<>(4);

  /** How many values were not valid. */
  long skipped;

  int size() {
    return latest.size();
  }

  int heldBytes() {
    return CHANNEL_BYTES * latest.size();
  }

  void clear() {
    latest = new LinkedHashMap<>(4); // Clearing a map would keep its table.
  }

  boolean has(String channel) {
    return latest.containsKey(channel);
  }

  /** Notes a value, and says whether it differs from the channel's last. */
  boolean put(Measurement measurement) {
    Latest known = latest.computeIfAbsent(measurement.channel(), channel -> new Latest());
    boolean changed = known.value != measurement.value();
    known.value = measurement.value();
    known.unit = measurement.unit();
    return changed;
  }

  Map<String, Object> describe() {
    Map<String, Object> plain = new LinkedHashMap<>();
    latest.forEach(
        (channel, known) ->
            plain.put(
                channel,
                known.unit == null
                    ? Map.of("value", known.value)
                    : Map.of("value", known.value, "unit", known.unit)));
    return plain;
  }

  private static final class Latest {
    double value = Double.NaN;
    @Nullable String unit;
  }
}
