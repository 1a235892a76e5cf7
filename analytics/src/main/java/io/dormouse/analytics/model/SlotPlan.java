package io.dormouse.analytics.model;

import java.util.List;

/**
 * A node's part in a slotted frame, under {@code ih-mac} or {@code ep-mac}.
 *
 * @param id the slot id, unique within two hops; the node owns the slots that equal it modulo
 *     {@code idCount}
 * @param cycle the number of slots after which the reservations repeat
 */
public record SlotPlan(
    Access access, int id, int idCount, int cycle, List<Reservation> reservations) {
  /** No slots: the node contends as in S-MAC. */
  public static final SlotPlan NONE = new SlotPlan(Access.CONTENTION, 0, 0, 0, List.of());

  public SlotPlan {
    reservations = List.copyOf(reservations);
  }

  /** How the node reaches the channel outside its reservations. */
  public enum Access {
    /** One contention window for all. */
    CONTENTION,
    /** Three backoff bands: critical traffic, then the slot's owner, then the rest. */
    OWNER_PRIORITY,
    /** Data goes in reserved slots; only control and newcomers contend. */
    RESERVED
  }

  /** Adjacent slots in which one link runs without contention or RTS/CTS. */
  public record Reservation(int firstSlot, int slots, NodeId peer, boolean transmits) {}
}
