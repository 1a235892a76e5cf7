package io.dormouse.analytics.rule;

import static java.util.Objects.requireNonNull;

import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.Node;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.model.RadioTraits;
import io.dormouse.analytics.model.Range;
import io.dormouse.analytics.model.SlotPlan;
import io.dormouse.analytics.model.Traffic;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;

/** EP-MAC: a long frame whose sleep is divided into data slots, given to links by their load. */
record EpSlots(RuleSettings.EpMac settings, RuleSettings.Power power) implements Rule {
  /** How fast all claims shrink when the frame cannot hold them. */
  private static final double SHRINK = 0.75;

  @Override
  public Rule apply(Round round) {
    Map<NodeId, Node> nodes = SlottedNodes.of(round, RuleName.EP_SLOTS, this::duty);
    List<Claim> claims = claims(round, nodes);
    int capacity = nodes.values().stream().mapToInt(this::capacity).min().orElse(0);
    int largest = claims.stream().mapToInt(Claim::slots).max().orElse(0);
    Allocation allocation = new Allocation(nodes.keySet(), capacity);
    double share = 1;
    while (!allocation.place(claims, share) && share * largest > 1) {
      share *= SHRINK;
      allocation = new Allocation(nodes.keySet(), capacity);
    }
    Map<NodeId, Double> loads = new HashMap<>();
    claims.forEach(claim -> loads.put(claim.link().sender(), claim.load()));
    for (Node node : nodes.values()) {
      SlotPlan plan = SlotPlan.reserved(allocation.reservations.of(node.id()));
      if (slots(plan, SlotPlan.Role.SEND) == 0) {
        round.remark(node, RuleName.EP_SLOTS, "no slot is free for its link, so it contends");
      }
      NodeSettings wanted = NodeSettings.of(Knob.SLOTS, plan);
      round.propose(
          node,
          duty(node).map(duty -> wanted.with(Knob.DUTY, duty)).orElse(wanted),
          RuleName.EP_SLOTS,
          () ->
              "%s packets in each frame of %s: %d slots to send, %d to receive"
                  .formatted(
                      Round.twoPlaces(loads.getOrDefault(node.id(), 0.0)),
                      Durations.describe(settings.frame()),
                      slots(plan, SlotPlan.Role.SEND),
                      slots(plan, SlotPlan.Role.RECEIVE)));
    }
    return this;
  }

  /**
   * A link carries its own node's packets and all its children's, whether or not they get through
   * yet.
   */
  private List<Claim> claims(Round round, Map<NodeId, Node> nodes) {
    Map<NodeId, Double> inflow = new HashMap<>();
    List<Claim> claims = new ArrayList<>();
    for (Node node : round.topology().leavesFirst()) {
      double load = inflow.getOrDefault(node.id(), 0.0) + ownLoad(node);
      inflow.merge(Topology.report(node).parent(), load, Double::sum);
      if (nodes.containsKey(node.id()) && SlottedNodes.reachesParent(node, nodes, round.fleet())) {
        double backlog = Round.activity(node).map(Queues::latest).orElse(0);
        int slots = (int) Math.ceil(load * settings.headroom() + backlog / settings.drainFrames());
        claims.add(
            new Claim(
                Link.of(node, round, power),
                load,
                load >= settings.heavyLoad(),
                new Range<>(1, SlotPlan.Reservation.MAX_SLOTS).clamp(slots),
                Reservations.sending(node, SlotPlan.Access.RESERVED).stream().findFirst()));
      }
    }
    return claims;
  }

  private double ownLoad(Node node) {
    double frame = Durations.seconds(settings.frame());
    Traffic traffic = node.traffic();
    // Readings lost on the way were offered all the same.
    double offered = 1 + (double) traffic.lost() / Math.max(1, traffic.delivered());
    return traffic
        .meanInterval()
        .filter(gap -> !gap.isZero())
        .map(gap -> offered * frame / Durations.seconds(gap))
        .orElse(0.0);
  }

  private Optional<DutyCycle> duty(Node node) {
    if (node.pinned().has(Knob.DUTY) || !node.capabilities().supports(Knob.DUTY)) {
      return node.intended().get(Knob.DUTY);
    }
    double listen = Durations.seconds(radio(node).listenWindow());
    return Optional.of(
        node.capabilities()
            .duty()
            .clamp(DutyCycle.nearest(listen / Durations.seconds(settings.frame()))));
  }

  /** The slots between two listen windows. A whole number of frames fills the superframe. */
  private int capacity(Node node) {
    RadioTraits radio = radio(node);
    double listen = Durations.seconds(radio.listenWindow());
    double superframe = Durations.seconds(radio.superframe());
    double frames =
        Math.ceil(superframe * duty(node).orElse(DutyCycle.ALWAYS_ON).fraction() / listen);
    return (int)
        Math.min(0xFFFF, (superframe / frames - listen) / Durations.seconds(radio.exchange()));
  }

  private static RadioTraits radio(Node node) {
    return requireNonNull(node.capabilities().radio());
  }

  private static int slots(SlotPlan plan, SlotPlan.Role role) {
    return plan.reservations().stream()
        .filter(held -> held.role() == role)
        .mapToInt(SlotPlan.Reservation::slots)
        .sum();
  }

  private record Claim(
      Link link, double load, boolean heavy, int slots, Optional<SlotPlan.Reservation> held) {}

  private static final class Allocation {
    private final SlotTable table;
    private final Reservations reservations;

    Allocation(Set<NodeId> nodes, int capacity) {
      table = new SlotTable(capacity);
      reservations = new Reservations(nodes);
    }

    /**
     * Whether every link got its share. Those whose slots still serve keep them, heavy ones first.
     */
    boolean place(List<Claim> claims, double share) {
      Set<NodeId> placed = new HashSet<>();
      for (Claim claim :
          claims.stream().sorted(Comparator.comparing(claim -> !claim.heavy())).toList()) {
        int slots = (int) Math.ceil(claim.slots() * share);
        // Spare slots are cheaper than a command, until the frame runs short.
        int most = share < 1 ? slots : 2 * slots + 1;
        claim
            .held()
            .filter(held -> held.slots() >= slots && held.slots() <= most)
            .filter(held -> take(claim.link(), held.firstSlot(), held.slots()))
            .ifPresent(held -> placed.add(claim.link().sender()));
      }
      boolean all = true;
      for (Claim claim : claims) {
        if (!placed.contains(claim.link().sender())) {
          int slots = (int) Math.ceil(claim.slots() * share);
          OptionalInt first = table.find(claim.link(), slots);
          all &= first.isPresent();
          first.ifPresent(slot -> take(claim.link(), slot, slots));
        }
      }
      return all;
    }

    private boolean take(Link link, int first, int slots) {
      boolean taken = table.fits(link, first, slots) && reservations.add(link, first, slots);
      if (taken) {
        table.take(link, first, slots);
      }
      return taken;
    }
  }
}
