package io.dormouse.config.scenario;

import org.jspecify.annotations.Nullable;

/**
 * Batteries that differ from the scenario's full one. Of two entries for a node, the later holds.
 *
 * @param capacityJoules null for the scenario's
 * @param charge the share that is left at the start, from 0 to 1
 */
public record OddBattery(Selection nodes, @Nullable Double capacityJoules, double charge) {
  public OddBattery {
    if (capacityJoules != null) {
      Require.positive(capacityJoules, "capacity");
    }
    Require.share(charge, "charge");
  }
}
