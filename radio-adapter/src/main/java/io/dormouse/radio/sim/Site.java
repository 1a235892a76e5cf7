package io.dormouse.radio.sim;

import io.dormouse.config.scenario.RadioProfile;
import io.dormouse.config.scenario.Scenario;
import java.util.ArrayList;
import java.util.List;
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

  final SplittableRandom random;

  Site(ScenarioRun run) {
    scenario = run.scenario;
    power = scenario.radio().power();
    timing = new MacTiming(scenario.radio(), scenario.mac());
    eventQueue = run.eventQueue;
    placement = run.placement;
    random = run.random;
    routes = new Routes(this);
    statistics = run.statistics;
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
