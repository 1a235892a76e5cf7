package io.dormouse.radio;

import io.dormouse.analytics.model.NodeId;
import java.util.function.Consumer;

/** What a virtual coordinator has in place of an antenna, such as the simulated field. */
public interface Air {
  /** Names the coordinator that hears the field, in place of any earlier one. */
  void attach(Receiver receiver);

  /** Sends one MAC frame with its retries, and reports the outcome once. */
  void transmit(NodeId neighbour, byte[] payload, Consumer<Coordinator.Delivery> outcome);

  /** Takes the frames that reach the coordinator. */
  @FunctionalInterface
  interface Receiver {
    void receive(NodeId neighbour, int rssiDbm, byte[] payload);
  }
}
