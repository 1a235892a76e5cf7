package io.dormouse.config.settings;

import static java.util.Objects.requireNonNullElse;

import io.dormouse.config.settings.StockNodeSettings.BatteryInput;
import io.dormouse.config.settings.StockNodeSettings.Scale;
import io.dormouse.config.settings.StockNodeSettings.Speaks;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What one stock node sends and what it means, once its group's and its own settings are laid over
 * the site's.
 *
 * @param scale by channel, in lower case
 */
public record StockProfile(
    PayloadSettings payload,
    Map<String, Scale> scale,
    @Nullable BatteryInput battery,
    Speaks speaks) {

  static final String CHANNEL = "[^\\p{Cntrl}]{1,64}";
  static final String CHANNEL_IN_WORDS = "a channel of up to 64 characters";
  static final String UNIT = "[^\\p{Cntrl}]{1,16}";
  static final String UNIT_IN_WORDS = "up to 16 characters";

  static final StockProfile DEFAULT =
      new StockProfile(PayloadSettings.DEFAULT, Map.of(), null, Speaks.AUTO);

  public StockProfile {
    scale = inLowerCase(scale);
  }

  /** For a node that has no settings of its own. */
  public static StockProfile of(StockNodeSettings site) {
    return new StockProfile(site.payload(), site.scale(), site.battery(), site.speaks());
  }

  /** A layout is replaced whole, and scales channel by channel. */
  StockProfile with(NodeProfile.Layer layer) {
    Map<String, Scale> scales = new HashMap<>(scale);
    scales.putAll(inLowerCase(layer.scale()));
    return new StockProfile(
            requireNonNullElse(layer.payload(), payload),
            scales,
            battery,
            requireNonNullElse(layer.speaks(), speaks))
        .with(layer.battery().applyTo(BatterySettings.DEFAULT));
  }

  /** Whoever names another input starts afresh, since the old one's factor cannot suit it. */
  StockProfile with(BatterySettings wiring) {
    String input = wiring.input();
    if (input == null && battery != null && wiring.hasFactor()) {
      input = battery.input();
    }
    if (input == null) {
      return this;
    }
    double voltsPerCount = requireNonNullElse(wiring.voltsPerCount(), 1.0);
    return new StockProfile(
        payload, scale, new BatteryInput(input, voltsPerCount, wiring.percentPerCount()), speaks);
  }

  static <T> Map<String, T> inLowerCase(Map<String, T> byName) {
    Map<String, T> lower = new LinkedHashMap<>();
    byName.forEach((name, value) -> lower.put(name.toLowerCase(Locale.ROOT), value));
    return Collections.unmodifiableMap(lower);
  }
}
