package io.dormouse.analytics.energy;

import org.jspecify.annotations.Nullable;

/**
 * What the operator knows of a node's battery.
 *
 * @param chemistry null if unknown; voltage then gives a forecast, but no charge
 * @param cells in series
 * @param cutoffVolts at which the node stops working
 * @param capacityJoules when new; a capacity that the node reports comes first
 */
public record BatteryType(
    @Nullable Chemistry chemistry, int cells, double cutoffVolts, @Nullable Double capacityJoules) {
  public static final BatteryType DEFAULT = of(Chemistry.ALKALINE, 2);

  public static BatteryType of(Chemistry chemistry, int cells) {
    return new BatteryType(chemistry, cells, cells * chemistry.usualCutoffVolts(), null);
  }

  /** The share of the charge above the cut-off that is left; NaN if the chemistry is unknown. */
  double chargeAt(double volts) {
    if (chemistry == null) {
      return Double.NaN;
    }
    double unusable = chemistry.chargeAt(cutoffVolts / cells);
    return Math.max(0, (chemistry.chargeAt(volts / cells) - unusable) / (1 - unusable));
  }

  boolean onPlateau(double volts) {
    return chemistry != null && chemistry.onPlateau(volts / cells);
  }

  /** Whether voltage follows charge over the battery's whole life. */
  boolean hasFullCurve() {
    return chemistry != null && !chemistry.hasPlateau();
  }
}
