package io.dormouse.radio.field;

import io.dormouse.analytics.model.Activity;
import io.dormouse.analytics.model.Battery;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.Neighbour;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a {@link NodeAgent} needs from the MAC, the sensors and the flash beneath it. */
public interface NodePlatform {
  /** Queues a packet for whichever neighbour is the parent when its turn comes. */
  void sendUp(Packet packet);

  void sendDown(NodeId child, Packet packet);

  /**
   * Sends an empty frame to the coordinator. After this, as after any frame to or from the
   * coordinator, the radio must listen briefly for an answer.
   */
  void poll();

  /** The way towards the gateway; null while there is none. */
  @Nullable Uplink uplink();

  /** The node's state now, with its activity since {@link #restartInterval}. */
  Measurements measure();

  void restartInterval();

  /** May veto a knob that the capabilities allow, such as a schedule that was never heard. */
  default boolean accepts(Knob<?> knob, NodeSettings wanted) {
    return true;
  }

  /** Puts these settings in force. A knob that is absent is left to the node. */
  void apply(NodeSettings settings);

  /** What {@link #save} last stored; empty on a new node. */
  byte[] load();

  void save(byte[] state);

  /**
   * A node's place in the tree.
   *
   * @param hops 1 for a child of the coordinator
   */
  record Uplink(NodeId parent, int hops, @Nullable Integer rssiDbm) {}

  /**
   * What goes into a report.
   *
   * @param schedules their synchronizers, the primary one first
   */
  record Measurements(
      Battery battery,
      @Nullable Double temperatureCelsius,
      Activity activity,
      List<NodeId> schedules,
      List<Neighbour> neighbours) {}
}
