package io.dormouse.radio.sim;

import io.dormouse.config.scenario.RadioProfile;
import io.dormouse.config.scenario.Scenario;
import io.dormouse.radio.time.Scheduler;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;

/** The nodes of one run, and what they share. */
final class Site {
  final Scenario scenario;
  final RadioProfile.Power power;
  final MacTiming timing;
  final EventQueue eventQueue;
  final Placement placement;
  final Routes routes;
  final RunStatistics statistics;
  final List<Mote> motes = new ArrayList<>();

  /** For the chances of the air and the MAC. What a scenario leaves to chance has other sources. */
  final SplittableRandom random;

  /** Builds a site whose traffic and measurement stop at {@code end}. */
  Site(Scenario scenario, long end, SplittableRandom seed, Scheduler host) {
    this.scenario = scenario;
    power = scenario.radio().power();
    timing = new MacTiming(scenario.radio(), scenario.mac());
    eventQueue = new EventQueue(host);
    placement = new Placement(scenario, seed.split());
    random = seed.split();
    routes = new Routes(this);
    statistics = new RunStatistics(this, end);
    double drift = scenario.radio().upkeep().clockDriftPpm() / 1e6;
    for (int id = 0; id < scenario.topology().nodes(); id++) {
      motes.add(new Mote(this, id, id == 0 ? 0 : drift * random.nextDouble(-1, 1)));
    }
    link();
  }

  Mote sink() {
    return motes.get(0);
  }

  /** Every node but the sink. */
  List<Mote> sensors() {
    return motes.subList(1, motes.size());
  }

  /** The node that is the most hops from the sink, and of those the last. */
  Mote farthest() {
    Set<Mote> reached = new HashSet<>(List.of(sink()));
    List<Mote> ring = List.of(sink());
    Mote farthest = motes.get(motes.size() - 1);
    while (true) {
      ring =
          ring.stream()
              .flatMap(mote -> Arrays.stream(mote.links))
              .filter(link -> link.usable() && reached.add(link.to))
              .map(link -> link.to)
              .toList();
      if (ring.isEmpty()) {
        return farthest;
      }
      farthest = Collections.max(ring, Comparator.comparingInt(mote -> mote.id));
    }
  }

  private void link() {
    // Each node's links are in the order of their receivers, which is the order of this loop too.
    int[] paired = new int[motes.size()];
    for (Mote mote : motes) {
      mote.links =
          placement.pathsFrom(mote.id).entrySet().stream()
              .map(path -> new NeighbourLink(mote, motes.get(path.getKey()), path.getValue()))
              .toArray(NeighbourLink[]::new);
    }
    for (Mote mote : motes) {
      for (NeighbourLink link : mote.links) {
        link.back = link.to.links[paired[link.to.id]++];
      }
    }
  }
}
