package io.dormouse.radio.sim;

import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.model.Reading;
import io.dormouse.radio.Air;
import java.util.List;
import java.util.Optional;

/**
 * What runs the nodes of a {@link SimulatedField}. Nodes go by their numbers, and the sink has 0.
 */
interface Engine extends Air, AutoCloseable {
  void fitBattery(int node, double joules, double charge);

  /** Switches on the sink, and these nodes with it. */
  void bootTogether(List<Integer> nodes);

  /** Does nothing to a node that is dead. */
  void boot(int node);

  void kill(int node);

  boolean isDead(int node);

  /** Leaves the node this share of the frames that it hears or sends. */
  void disturb(int node, double undisturbed);

  /**
   * Has a node take a reading, and returns it; empty if the node is off.
   *
   * @param noise of its sensor, from -0.5 to 0.5
   */
  Optional<Reading.Value> read(int node, boolean critical, double noise);

  void impose(int node, NodeSettings settings);

  /** Time zero has come. */
  void start();

  /** Whether a node that has a route still holds a reading. */
  boolean holdsReadings();

  /** By number, so the sink is the first. */
  List<NodeTruth> truths();

  /** Whether a node was stopped from outside, rather than by an empty battery. */
  boolean wasKilled(int node);

  @Override
  void close();
}
