package io.dormouse.radio.internal.payload;

import io.dormouse.config.settings.StockNodeSettings.Scale;
import org.jspecify.annotations.Nullable;

/**
 * A number as a node sent it.
 *
 * @param unit the one that came with it
 * @param declared the scale of the layout's field; null for a channel that no layout names
 */
public record Value(String channel, double count, @Nullable String unit, @Nullable Scale declared) {
  public static Value of(String channel, double count) {
    return withUnit(channel, count, null);
  }

  public static Value withUnit(String channel, double count, @Nullable String unit) {
    return new Value(channel, count, unit, null);
  }
}
