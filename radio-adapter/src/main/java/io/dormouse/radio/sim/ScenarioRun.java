package io.dormouse.radio.sim;

import io.dormouse.config.scenario.Scenario;
import io.dormouse.radio.time.Scheduler;
import java.util.SplittableRandom;

/**
 * What one run is, whichever engine runs it: its scenario, its places, its time and its figures.
 */
final class ScenarioRun {
  final Scenario scenario;
  final EventQueue eventQueue;
  final Placement placement;
  final RunStatistics statistics;

  /** For the chances of the air and the MAC. What a scenario leaves to chance has other sources. */
  final SplittableRandom random;

  /** A run whose traffic and measurement stop at {@code end}. */
  ScenarioRun(Scenario scenario, long end, SplittableRandom seed, Scheduler host) {
    this.scenario = scenario;
    eventQueue = new EventQueue(host);
    placement = new Placement(scenario, seed.split());
    random = seed.split();
    statistics = new RunStatistics(scenario, eventQueue, end);
  }
}
