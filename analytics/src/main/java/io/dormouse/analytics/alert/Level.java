package io.dormouse.analytics.alert;

/** A battery level at which to alert. */
public sealed interface Level {
  /** A voltage, as the node measures it. */
  record Volts(double volts) implements Level {
    @Override
    public String toString() {
      return Figures.volts(volts);
    }
  }

  /** A share of the charge, from 0 to 1. */
  record Charge(double share) implements Level {
    @Override
    public String toString() {
      return Figures.percent(share);
    }
  }
}
