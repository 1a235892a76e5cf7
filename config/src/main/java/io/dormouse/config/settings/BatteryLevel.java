package io.dormouse.config.settings;

import io.dormouse.analytics.alert.Level;
import io.dormouse.config.schema.Unit;

/**
 * A threshold on a battery.
 *
 * @param unit {@link Unit#VOLTS}, or {@link Unit#PERCENT} for a share of the charge from 0 to 1
 */
public record BatteryLevel(double value, Unit unit) {
  static final String ALLOWED = "a voltage up to 60V or a charge up to 100%, such as 2.4V or 20%";

  private static final double MAX_VOLTS = 60;

  public static BatteryLevel parse(String text) {
    Unit unit = text.endsWith("%") ? Unit.PERCENT : Unit.VOLTS;
    double value = unit.parse(text);
    if (value < 0 || value > (unit == Unit.PERCENT ? 1 : MAX_VOLTS)) {
      throw new IllegalArgumentException();
    }
    return new BatteryLevel(value, unit);
  }

  Level toLevel() {
    return unit == Unit.PERCENT ? new Level.Charge(value) : new Level.Volts(value);
  }

  @Override
  public String toString() {
    return unit.format(value);
  }
}
