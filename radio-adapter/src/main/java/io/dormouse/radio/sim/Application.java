package io.dormouse.radio.sim;

/** What runs above a node's MAC: the firmware of a sensor node, or the coordinator. */
interface Application {
  /** Stands in until a node is switched on. */
  Application NONE = (from, packet) -> {};

  void receive(NeighbourLink from, QueuedPacket packet);

  default void onSent(NeighbourLink to, QueuedPacket packet) {}

  /** The route, the schedules or a neighbour's wake times may have changed. */
  default void onNeighbourhoodChanged() {}

  default void stop() {}
}
