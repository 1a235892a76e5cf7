package io.dormouse.analytics.rule;

/** ESMAC's tiers, numbered from 0 for a battery above them all. */
record EnergyTiers(RuleSettings.Tiers settings) {
  /** A node falls to a tier at once, but leaves it only by a margin that noise does not reach. */
  int tier(double charge, int previous) {
    int recovered = reached(charge - settings.recovery());
    return recovered < previous ? reached(charge) : Math.max(previous, reached(charge));
  }

  double factor(int tier) {
    return tier == 0 ? 1 : settings.tiers().get(tier - 1).factor();
  }

  String describe(double charge, int tier) {
    return "charge "
        + Math.round(charge * 100)
        + " % gives "
        + RuleRound.twoPlaces(factor(tier))
        + " × duty";
  }

  private int reached(double charge) {
    return (int) settings.tiers().stream().filter(tier -> charge <= tier.charge()).count();
  }
}
