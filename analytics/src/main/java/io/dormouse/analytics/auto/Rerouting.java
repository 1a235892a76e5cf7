package io.dormouse.analytics.auto;

import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeId;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Moves nodes to other parents, one at a time, while that relieves the batteries. It reckons that
 * every relay listens alike; whether the new tree is really better, a full plan decides.
 */
final class Rerouting {
  private static final int PASSES = 6;

  /** A move must take this share off the strain of the stations that it relieves. */
  private static final double WORTHWHILE = 0.05;

  /** A new link may be this much worse than the old, which is within what chance explains. */
  private static final double WORSE_LINK = 0.85;

  /** A route may grow by a hop only for a battery that is this many times fuller. */
  private static final double DETOUR_FOR = 1.5;

  private final Tree tree;
  private final Situation situation;
  private final double relayListeningMw;

  Rerouting(Tree tree, Situation situation, double relayListeningMw) {
    this.tree = tree;
    this.situation = situation;
    this.relayListeningMw = relayListeningMw;
  }

  /** Changes the tree, and returns the factor by which it reckons that lifetimes grow. */
  double improve() {
    double before = strain();
    Map<Station, List<Station>> options = new LinkedHashMap<>();
    tree.stations().forEach(station -> options.put(station, otherParents(station)));

    boolean moved = true;
    for (int pass = 0; pass < PASSES && moved; pass++) {
      moved = false;
      for (Map.Entry<Station, List<Station>> option : options.entrySet()) {
        moved |= moveToBest(option.getKey(), option.getValue());
      }
    }
    tree.settle();
    return Energy.gain(before, strain());
  }

  private double strain() {
    return tree.stations().stream()
        .mapToDouble(station -> strain(station, station.load, station.isRelay()))
        .sum();
  }

  private List<Station> otherParents(Station station) {
    if (!station.canSet(Knob.PARENT) || station.depth == 1 || !answers(station)) {
      return List.of();
    }
    Optional<NodeId> named = station.settings.get(Knob.PARENT);
    return station.neighbours.stream()
        .filter(other -> other.inStepWith(station) && answers(other))
        // A node that does not use the parent that it was given has found it dead.
        .filter(other -> other == station.parent || !named.equals(Optional.of(other.id())))
        .filter(other -> tree.link(station, other).orElse(0) >= WORSE_LINK * station.link)
        .toList();
  }

  private boolean answers(Station station) {
    return situation.isAlive(station)
        && !situation.evidence().watch(station.id()).isDeaf(situation.now());
  }

  private boolean moveToBest(Station station, List<Station> parents) {
    Station best = station.parent;
    double mostRelief = 0;
    for (Station parent : parents) {
      double relief =
          parent != station.parent && mayTake(station, parent) ? relief(station, parent) : 0;
      if (relief > mostRelief) {
        mostRelief = relief;
        best = parent;
      }
    }
    if (mostRelief == 0) {
      return false;
    }
    carry(station, -station.load);
    station.parent.children.remove(station);
    station.parent = best;
    best.children.add(station);
    carry(station, station.load);
    station.subtree().forEach(below -> below.depth = below.parent.depth + 1);
    return true;
  }

  /** Neither can be below the station, so no move closes a loop. */
  private static boolean mayTake(Station station, Station parent) {
    return parent.depth < station.depth
        || (parent.depth == station.depth
            && weakestOnRoute(parent) > DETOUR_FOR * weakestOnRoute(station.parent));
  }

  private static double weakestOnRoute(Station from) {
    double joules = Double.POSITIVE_INFINITY;
    for (Station at = from; !at.isSink(); at = at.parent) {
      joules = Math.min(joules, at.joulesLeft);
    }
    return joules;
  }

  /** The fall in strain along both routes, up to where they meet; zero if it is not worthwhile. */
  private double relief(Station station, Station newParent) {
    double relieved = 0;
    double relief = 0;
    Station from = station.parent;
    Station to = newParent;
    while (from != to) {
      if (from.depth >= to.depth) {
        boolean staysRelay = from != station.parent || from.children.size() > 1;
        double before = strain(from, from.load, true);
        relieved += before;
        relief += before - strain(from, from.load - station.load, staysRelay);
        from = from.parent;
      } else {
        relief += strain(to, to.load, to.isRelay()) - strain(to, to.load + station.load, true);
        to = to.parent;
      }
    }
    return relief > WORTHWHILE * relieved ? relief : 0;
  }

  private double strain(Station station, double load, boolean relays) {
    return Energy.strain(
        station, Energy.unavoidableMw(station, load) + (relays ? relayListeningMw : 0));
  }

  private static void carry(Station station, double load) {
    for (Station at = station.parent; !at.isSink(); at = at.parent) {
      at.load += load;
    }
  }
}
