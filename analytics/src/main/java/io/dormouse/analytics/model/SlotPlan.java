package io.dormouse.analytics.model;

import java.util.List;

/**
 * A node's part in a slotted frame, under {@code ih-mac} or {@code ep-mac}.
 *
 * <p>A <em>frame</em> is one listen window and the sleep after it, counted from the origin of the
 * schedule. Both ends of a link need the same schedule and duty cycle. A node whose reserved slot
 * goes unanswered contends in the next listen window, so a stale plan strands nobody.
 *
 * @param id unique within two hops; the node owns the frames that equal it modulo {@code idCount}
 * @param cycle under {@link Access#OWNER_PRIORITY}, the frames after which reservations repeat
 */
public record SlotPlan(
    Access access, int id, int idCount, int cycle, Bands bands, List<Reservation> reservations) {

  /** As many as fit in a command beside a route and the other settings. */
  public static final int MAX_RESERVATIONS = 6;

  /** No slots: the node contends as in S-MAC. Not built on Bands.NONE, which may be loading. */
  public static final SlotPlan NONE =
      new SlotPlan(Access.CONTENTION, 0, 0, 0, new Bands(0, 0), List.of());

  public SlotPlan {
    reservations = List.copyOf(reservations);
    check("id_count", idCount, access == Access.OWNER_PRIORITY ? 1 : 0, 255);
    check("id", id, 0, Math.max(0, idCount - 1));
    check("cycle", cycle, access == Access.OWNER_PRIORITY ? 1 : 0, 0xFFFF);
    check("the number of reservations", reservations.size(), 0, MAX_RESERVATIONS);
  }

  /** A plan of data slots alone. */
  public static SlotPlan reserved(List<Reservation> reservations) {
    return new SlotPlan(Access.RESERVED, 0, 0, 0, Bands.NONE, reservations);
  }

  private static void check(String what, int value, int min, int max) {
    if (value < min || value > max) {
      throw new IllegalArgumentException(
          what + " must be from " + min + " to " + max + ", but is " + value);
    }
  }

  /** How the node reaches the channel, and what a slot is. */
  public enum Access {
    /** One contention window for all, and no slots. */
    CONTENTION,
    /** Backoff by {@link Bands}. Slot s is every whole frame that equals s modulo the cycle. */
    OWNER_PRIORITY,
    /**
     * Slot s is the s-th span of one exchange after each listen window. A node with slots to send
     * in keeps the listen window for control and critical traffic.
     */
    RESERVED
  }

  /**
   * Backoff slots: critical traffic draws from [0, critical), the frame's owner from [critical,
   * owner), and the rest from there to the contention window.
   */
  public record Bands(int critical, int owner) {
    public static final Bands NONE = new Bands(0, 0);

    public Bands {
      check("critical_band", critical, 0, 255);
      check("owner_band", owner, critical, 255);
    }
  }

  /** Adjacent slots that run without contention or RTS/CTS. */
  public record Reservation(int firstSlot, int slots, Role role) {
    public static final int MAX_SLOTS = 63;

    public Reservation {
      check("first_slot", firstSlot, 0, 0xFFFF);
      check("slots", slots, 1, MAX_SLOTS);
    }

    public boolean covers(int slot) {
      return slot >= firstSlot && slot < firstSlot + slots;
    }
  }

  /** What a node does in a reservation. */
  public enum Role {
    /** DATA to its parent, and the ACK back. */
    SEND,
    /** Listens for a child's DATA, and sleeps again if none starts. */
    RECEIVE,
    /** Skips the listen window, which a link nearby has taken. */
    SLEEP
  }
}
