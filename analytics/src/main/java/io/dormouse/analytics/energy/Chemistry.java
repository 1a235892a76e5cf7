package io.dormouse.analytics.energy;

/** A kind of cell, with the typical shape of its discharge at light load and room temperature. */
@SuppressWarnings("ImmutableEnumChecker") // The arrays are private and never written.
public enum Chemistry {
  ALKALINE(
      1.05,
      new double[] {0.9, 1.0, 1.1, 1.15, 1.2, 1.25, 1.3, 1.35, 1.4, 1.5, 1.6},
      new double[] {0, 0.03, 0.10, 0.17, 0.28, 0.43, 0.60, 0.73, 0.83, 0.95, 1}),
  /** Lithium manganese dioxide, such as a CR2032. */
  LITHIUM_COIN(
      2.1,
      new double[] {2.0, 2.4, 2.6, 2.7, 2.8, 2.9, 2.95, 3.0, 3.2},
      new double[] {0, 0.03, 0.08, 0.13, 0.24, 0.50, 0.75, 0.95, 1}),
  /** Li-SOCl2. Its voltage is flat until the last tenth, so the curve covers only that. */
  LITHIUM_THIONYL(3.0, new double[] {2.0, 3.0, 3.3, 3.4}, new double[] {0, 0.02, 0.05, 0.10});

  private final double usualCutoffVolts;
  private final double[] volts;
  private final double[] charges;

  Chemistry(double usualCutoffVolts, double[] volts, double[] charges) {
    this.usualCutoffVolts = usualCutoffVolts;
    this.volts = volts;
    this.charges = charges;
  }

  /** The voltage of one cell at which most nodes stop working. */
  public double usualCutoffVolts() {
    return usualCutoffVolts;
  }

  /** How many cells in series make a node's usual supply. */
  public int usualCells() {
    return this == ALKALINE ? 2 : 1;
  }

  /** The energy in one cell of this capacity. */
  public double joules(double milliampHours) {
    double meanVolts =
        switch (this) {
          case ALKALINE -> 1.25;
          case LITHIUM_COIN -> 2.9;
          case LITHIUM_THIONYL -> 3.6;
        };
    return milliampHours * 3.6 * meanVolts;
  }

  /** Whether a cell at this voltage could be anywhere between full and nearly empty. */
  boolean onPlateau(double cellVolts) {
    return hasPlateau() && cellVolts > volts[volts.length - 1];
  }

  boolean hasPlateau() {
    return charges[charges.length - 1] < 1;
  }

  double chargeAt(double cellVolts) {
    if (cellVolts <= volts[0]) {
      return 0;
    }
    for (int i = 1; i < volts.length; i++) {
      if (cellVolts < volts[i]) {
        double along = (cellVolts - volts[i - 1]) / (volts[i] - volts[i - 1]);
        return charges[i - 1] + along * (charges[i] - charges[i - 1]);
      }
    }
    return charges[charges.length - 1];
  }
}
