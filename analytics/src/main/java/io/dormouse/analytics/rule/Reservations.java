package io.dormouse.analytics.rule;

import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.Node;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.SlotPlan;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Each node's reservations, with adjacent ones joined and no more than a command can carry. */
final class Reservations {
  private final Set<NodeId> planned;
  private final Map<NodeId, List<SlotPlan.Reservation>> byNode = new HashMap<>();

  /** Takes the nodes that get a plan; others, such as the sink, have no limit. */
  Reservations(Set<NodeId> planned) {
    this.planned = planned;
  }

  List<SlotPlan.Reservation> of(NodeId node) {
    return byNode.getOrDefault(node, List.of());
  }

  /** Reserves the slots for both ends of a link, unless that overfills the plan of either. */
  boolean add(ParentLink link, int first, int slots) {
    List<SlotPlan.Reservation> sender = with(link.sender(), first, slots, SlotPlan.Role.SEND);
    List<SlotPlan.Reservation> receiver =
        with(link.receiver(), first, slots, SlotPlan.Role.RECEIVE);
    if (Math.max(sender.size(), receiver.size()) > SlotPlan.MAX_RESERVATIONS) {
      return false;
    }
    byNode.put(link.sender(), sender);
    byNode.put(link.receiver(), receiver);
    return true;
  }

  /** Lets a node sleep through a slot, if it has no use for that slot and has room. */
  void addSleep(NodeId node, int slot) {
    if (of(node).stream().noneMatch(held -> held.covers(slot))) {
      List<SlotPlan.Reservation> more = with(node, slot, 1, SlotPlan.Role.SLEEP);
      if (more.size() <= SlotPlan.MAX_RESERVATIONS) {
        byNode.put(node, more);
      }
    }
  }

  /** The slots in which a node is meant to send, under a plan of the given kind. */
  static List<SlotPlan.Reservation> sending(Node node, SlotPlan.Access access) {
    return node.intended().get(Knob.SLOTS).filter(plan -> plan.access() == access).stream()
        .flatMap(plan -> plan.reservations().stream())
        .filter(held -> held.role() == SlotPlan.Role.SEND)
        .toList();
  }

  private List<SlotPlan.Reservation> with(NodeId node, int first, int slots, SlotPlan.Role role) {
    if (!planned.contains(node)) {
      return List.of();
    }
    List<SlotPlan.Reservation> all = new ArrayList<>(of(node));
    all.add(new SlotPlan.Reservation(first, slots, role));
    all.sort(Comparator.comparing(SlotPlan.Reservation::firstSlot));
    for (int i = all.size() - 1; i > 0; i--) {
      SlotPlan.Reservation before = all.get(i - 1);
      SlotPlan.Reservation after = all.get(i);
      int joined = before.slots() + after.slots();
      if (before.role() == after.role()
          && before.firstSlot() + before.slots() == after.firstSlot()
          && joined <= SlotPlan.Reservation.MAX_SLOTS) {
        all.remove(i);
        all.set(i - 1, new SlotPlan.Reservation(before.firstSlot(), joined, before.role()));
      }
    }
    return all;
  }
}
