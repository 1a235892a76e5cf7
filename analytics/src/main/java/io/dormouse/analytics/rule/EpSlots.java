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
import io.dormouse.analytics.rule.DataSlots.Claim;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** EP-MAC: a long frame whose sleep is divided into data slots, given to links by their load. */
record EpSlots(RuleSettings.EpMac settings, RuleSettings.Power power) implements Rule {
  @Override
  public Rule apply(RuleRound round) {
    Map<NodeId, Node> nodes = SlottedNodes.of(round, RuleName.EP_SLOTS, this::duty);
    List<Claim> claims = claims(round, nodes);
    int capacity = nodes.values().stream().mapToInt(this::capacity).min().orElse(0);
    Reservations reservations = DataSlots.allocate(claims, nodes.keySet(), capacity);
    Map<NodeId, Double> loads = new HashMap<>();
    claims.forEach(claim -> loads.put(claim.link().sender(), claim.load()));
    for (Node node : nodes.values()) {
      SlotPlan plan = SlotPlan.reserved(reservations.of(node.id()));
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
                      RuleRound.twoPlaces(loads.getOrDefault(node.id(), 0.0)),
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
  private List<Claim> claims(RuleRound round, Map<NodeId, Node> nodes) {
    Map<NodeId, Double> inflow = new HashMap<>();
    List<Claim> claims = new ArrayList<>();
    for (Node node : round.graph().leavesFirst()) {
      double load =
          Math.max(inflow.getOrDefault(node.id(), 0.0) + ownLoad(node), measuredLoad(node));
      inflow.merge(NeighbourGraph.report(node).parent(), load, Double::sum);
      if (nodes.containsKey(node.id()) && SlottedNodes.reachesParent(node, nodes, round.fleet())) {
        // Up to a frame's packets are only waiting for their slots.
        double backlog =
            Math.max(0, RuleRound.activity(node).map(QueueSamples::latest).orElse(0) - load);

        // A full queue must not crowd out the links that would have to carry it on.
        double draining = Math.min(backlog / settings.drainFrames(), load / 2 + 1);
        claims.add(
            new Claim(
                ParentLink.of(node, round, power),
                load,
                load >= settings.heavyLoad(),
                whole(load + draining),
                whole(load * settings.headroom() + draining),
                Reservations.sending(node, SlotPlan.Access.RESERVED).stream()
                    .findFirst()
                    .orElse(null)));
      }
    }
    return claims;
  }

  private static int whole(double slots) {
    return new Range<>(1, SlotPlan.Reservation.MAX_SLOTS).clamp((int) Math.ceil(slots));
  }

  /** All that the node has sent lately, which includes reports. */
  private double measuredLoad(Node node) {
    return RuleRound.activity(node)
        .filter(activity -> !activity.interval().isZero())
        .map(
            activity ->
                activity.packetsSent()
                    * Durations.seconds(settings.frame())
                    / Durations.seconds(activity.interval()))
        .orElse(0.0);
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
}
