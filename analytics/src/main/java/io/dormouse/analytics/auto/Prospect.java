package io.dormouse.analytics.auto;

import static java.util.Objects.requireNonNull;

import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToDoubleBiFunction;

/** How the stations of a branch would fare under one set of rhythms. */
record Prospect(Map<Station, Lot> lots) {
  /**
   * One station's part.
   *
   * @param latency the corrected 95th percentile of its readings, in seconds
   * @param overflows whether its parent serves its children too slowly for their queues
   */
  record Lot(Rhythm rhythm, double latency, double powerMw, boolean overflows) {}

  Lot of(Station station) {
    return requireNonNull(lots.get(station));
  }

  /** The same, with other rhythms for some leaves, on which no latency depends. */
  Prospect with(Function<Station, Optional<Rhythm>> rhythms) {
    Map<Station, Lot> next = new LinkedHashMap<>(lots);
    next.replaceAll(
        (leaf, lot) ->
            rhythms
                .apply(leaf)
                .map(own -> new Lot(own, lot.latency(), Energy.powerMw(leaf, own), lot.overflows()))
                .orElse(lot));
    return new Prospect(next);
  }

  double firstDeathSeconds() {
    return lots.keySet().stream().mapToDouble(this::lifetimeSeconds).min().orElseThrow();
  }

  double strain() {
    return sum((station, lot) -> Energy.strain(station, lot.powerMw()));
  }

  double powerMw() {
    return sum((station, lot) -> lot.powerMw());
  }

  double sum(ToDoubleBiFunction<Station, Lot> term) {
    double sum = 0;
    for (Map.Entry<Station, Lot> entry : lots.entrySet()) {
      sum += term.applyAsDouble(entry.getKey(), entry.getValue());
    }
    return sum;
  }

  /** A station's latency as a multiple of its target. */
  double lateness(Station station) {
    return of(station).latency() / station.latencyTarget();
  }

  /** The station that comes nearest to its latency target, or goes furthest beyond. */
  Station latest() {
    return Collections.max(lots.keySet(), Comparator.comparingDouble(this::lateness));
  }

  double lifetimeSeconds(Station station) {
    return Energy.lifetimeSeconds(station, of(station).powerMw());
  }
}
