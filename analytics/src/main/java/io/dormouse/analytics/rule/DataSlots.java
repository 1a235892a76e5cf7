package io.dormouse.analytics.rule;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.SlotPlan;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Shares the data slots of one frame among links, moving as few of them as it can. */
final class DataSlots {
  /** How fast all claims shrink when the frame cannot hold them. */
  private static final double SHRINK = 0.85;

  private final SlotTable table;
  private final Reservations reservations;
  private final double share;

  private DataSlots(Set<NodeId> nodes, int capacity, double share) {
    table = new SlotTable(capacity);
    reservations = new Reservations(nodes);
    this.share = share;
  }

  /** Heavy links come first, so that the single slots of light ones do not break up the frame. */
  static Reservations allocate(List<Claim> claims, Set<NodeId> nodes, int capacity) {
    List<Claim> heavy = claims.stream().filter(Claim::heavy).toList();
    List<Claim> light = claims.stream().filter(claim -> !claim.heavy()).toList();
    int largest = claims.stream().mapToInt(Claim::wanted).max().orElse(0);
    for (double share = 1; ; share *= SHRINK) {
      DataSlots slots = new DataSlots(nodes, capacity, share);
      int unplaced = slots.place(heavy) + slots.place(light);
      if (unplaced == 0 || share * largest <= 1) {
        return slots.reservations;
      }
    }
  }

  /** Returns how many links found no room. */
  private int place(List<Claim> claims) {
    List<Claim> moving = new ArrayList<>();
    for (Claim claim : claims) {
      if (!keep(claim)) {
        moving.add(claim);
      }
    }
    int unplaced = 0;
    for (Claim claim : moving) {
      int slots = scaled(claim.wanted());
      OptionalInt first = table.find(claim.link(), slots);
      first.ifPresent(slot -> take(claim.link(), slot, slots));
      unplaced += first.isPresent() ? 0 : 1;
    }
    return unplaced;
  }

  private boolean keep(Claim claim) {
    // Spare slots are cheaper than a command, until the frame runs short.
    int most = share < 1 ? scaled(claim.wanted()) : 2 * claim.wanted() + 1;
    SlotPlan.Reservation held = claim.held();
    return held != null
        && held.slots() >= scaled(claim.enough())
        && take(
            claim.link(),
            held.firstSlot(),
            held.slots() > most ? scaled(claim.wanted()) : held.slots());
  }

  private int scaled(int slots) {
    return (int) Math.ceil(slots * share);
  }

  private boolean take(ParentLink link, int first, int slots) {
    boolean taken = table.fits(link, first, slots) && reservations.add(link, first, slots);
    if (taken) {
      table.take(link, first, slots);
    }
    return taken;
  }

  /**
   * A link's demand. It would like {@code wanted} slots, but is not moved while it holds {@code
   * enough}.
   *
   * @param load in packets a frame
   */
  record Claim(
      ParentLink link,
      double load,
      boolean heavy,
      int enough,
      int wanted,
      SlotPlan.@Nullable Reservation held) {}
}
