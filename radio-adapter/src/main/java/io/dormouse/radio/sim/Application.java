package io.dormouse.radio.sim;

/** What runs above a node's MAC: the firmware of a sensor node, or the coordinator. */
interface Application {
  /** Stands in until a node is switched on. */
  Application NONE = (from, parcel) -> {};

  void receive(Link from, Parcel parcel);

  default void onSent(Link to, Parcel parcel) {}

  /** The route, the schedules or a neighbour's rhythm may have changed. */
  default void onNeighbourhoodChanged() {}

  default void stop() {}
}
