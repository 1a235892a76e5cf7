package io.dormouse.radio.internal.payload;

import io.dormouse.analytics.model.Battery;
import io.dormouse.config.settings.StockNodeSettings.BatteryInput;
import io.dormouse.config.settings.StockNodeSettings.Scale;
import io.dormouse.config.settings.StockProfile;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * A valid value, in its sensor's unit.
 *
 * @param count the number that the node sent for it
 */
public record Measurement(String channel, double value, @Nullable String unit, double count) {
  private static final double MOST_VOLTS = 60;

  /** A new battery often reads a little over full. */
  private static final double MOST_PERCENT = 120;

  /** Applies the layout's scale and then the channel's. Null for a value that is not valid. */
  public static @Nullable Measurement of(Value sent, StockProfile profile) {
    Measurement raw = new Measurement(sent.channel(), sent.count(), sent.unit(), sent.count());
    Measurement laidOut = raw.scaled(sent.declared());
    return laidOut == null ? null : laidOut.scaled(scaleOf(sent.channel(), profile));
  }

  /** What this says of the battery; null unless it is the battery's channel. */
  public @Nullable Battery battery(StockProfile profile) {
    BatteryInput input = profile.battery();
    if (input == null || !input.input().equalsIgnoreCase(channel)) {
      return null;
    }
    if (input.percentPerCount() != null) {
      return charge(count * input.percentPerCount());
    }
    if (input.voltsPerCount() != 1) {
      return volts(count * input.voltsPerCount());
    }
    return "%".equals(unit)
        ? charge(value)
        : volts("mV".equalsIgnoreCase(unit) ? value / 1000 : value);
  }

  /** So that 600 counts of 0.004 V are 2.4 V, and not a hair above an alert's threshold. */
  public static double tidy(double value) {
    double size = Math.abs(value);
    return size < 1e-12 || (size > 1e-4 && size < 1e6) ? Math.rint(value * 1e9) / 1e9 : value;
  }

  /** The parts of one value, such as acc.1 and acc.2, have its scale unless they have their own. */
  private static @Nullable Scale scaleOf(String channel, StockProfile profile) {
    if (profile.scale().isEmpty()) {
      return null;
    }
    String name = channel.toLowerCase(Locale.ROOT);
    Scale own = profile.scale().get(name);
    int dot = name.lastIndexOf('.');
    boolean part =
        dot > 0
            && Quantity.isDigit(name.charAt(name.length() - 1))
            && Quantity.numberEnd(name.substring(dot + 1)) > 0;
    return own == null && part ? profile.scale().get(name.substring(0, dot)) : own;
  }

  private @Nullable Measurement scaled(@Nullable Scale scale) {
    if (scale == null) {
      return Double.isFinite(value) ? this : null;
    }
    boolean same = scale.perCount() == 1 && scale.offset() == 0;
    double scaled = same ? value : tidy(value * scale.perCount() + scale.offset());
    boolean valid =
        Double.isFinite(scaled)
            && (scale.min() == null || scaled >= scale.min())
            && (scale.max() == null || scaled <= scale.max());
    return valid
        ? new Measurement(
            channel, scaled, scale.unit() == null && same ? unit : scale.unit(), count)
        : null;
  }

  /** No battery is beyond these bounds, so the factor must be wrong. */
  private static Battery volts(double volts) {
    return volts >= 0 && volts <= MOST_VOLTS
        ? new Battery(tidy(volts), null, null)
        : Battery.UNKNOWN;
  }

  private static Battery charge(double percent) {
    return percent >= 0 && percent <= MOST_PERCENT
        ? new Battery(null, Math.min(1, tidy(percent / 100)), null)
        : Battery.UNKNOWN;
  }
}
