package io.dormouse.analytics.rule;

import static java.util.Objects.requireNonNull;

import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.Node;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.model.SlotPlan;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * IH-MAC: every node owns frames by its id, and a backlog turns some of them into rendezvous slots.
 *
 * @param calmReports for each link that wants rendezvous slots, its reports in a row with a low
 *     queue
 */
record IhSlots(
    RuleSettings.IhMac settings, RuleSettings.Power power, Map<NodeId, Integer> calmReports)
    implements Rule {

  @Override
  public Rule apply(RuleRound round) {
    Map<NodeId, Node> nodes =
        SlottedNodes.of(round, RuleName.IH_SLOTS, node -> node.intended().get(Knob.DUTY));
    SlotIds ids = SlotIds.assign(nodes.values(), round.graph());
    Map<NodeId, Integer> wanting = new HashMap<>();
    for (Node node : nodes.values()) {
      if (ids.byNode().containsKey(node.id())
          && SlottedNodes.reachesParent(node, nodes, round.fleet())) {
        calmReports(round, node).ifPresent(calm -> wanting.put(node.id(), calm));
      }
    }
    Reservations reservations =
        reserve(
            nodes.values().stream().filter(node -> wanting.containsKey(node.id())).toList(),
            ids,
            round);
    Map<NodeId, SlotPlan> plans = new HashMap<>();
    for (Node node : nodes.values()) {
      Integer id = ids.byNode().get(node.id());
      if (id == null) {
        round.remark(node, RuleName.IH_SLOTS, "all slot ids are taken within two hops");
        continue;
      }
      SlotPlan plan =
          new SlotPlan(
              SlotPlan.Access.OWNER_PRIORITY,
              id,
              ids.count(),
              cycle(ids),
              settings.bands(),
              reservations.of(node.id()));
      plans.put(node.id(), plan);
      round.propose(
          node, NodeSettings.of(Knob.SLOTS, plan), RuleName.IH_SLOTS, () -> reason(node, plan));
    }
    StateEnergy.outlook(nodes.values(), node -> plans.getOrDefault(node.id(), SlotPlan.NONE))
        .ifPresent(round::forecast);
    return new IhSlots(settings, power, wanting);
  }

  /** Empty if the link needs no rendezvous slots. */
  private Optional<Integer> calmReports(RuleRound round, Node node) {
    Integer calm = calmReports.get(node.id());
    if (calm == null && !Reservations.sending(node, SlotPlan.Access.OWNER_PRIORITY).isEmpty()) {
      calm = 0;
    }
    Integer queue = RuleRound.activity(node).map(QueueSamples::typical).orElse(null);
    if (queue == null || !round.isFresh(node)) {
      return Optional.ofNullable(calm);
    }
    if (queue > settings.queueHigh()) {
      return Optional.of(0);
    }
    return Optional.ofNullable(calm)
        .map(reports -> queue <= settings.queueLow() ? reports + 1 : 0)
        .filter(reports -> reports < settings.releaseAfter());
  }

  private Reservations reserve(List<Node> senders, SlotIds ids, RuleRound round) {
    SlotTable table = new SlotTable(cycle(ids));
    Reservations reservations = new Reservations(ids.byNode().keySet());
    Map<ParentLink, List<Integer>> taken = new LinkedHashMap<>();
    // Links that hold slots go first, so that a new one does not displace them.
    List<Node> order = new ArrayList<>(senders);
    order.sort(
        Comparator.comparing(
            node -> Reservations.sending(node, SlotPlan.Access.OWNER_PRIORITY).isEmpty()));
    for (Node node : order) {
      ParentLink link = ParentLink.of(node, round, power);
      // The last round of ids in each cycle is never reserved: it stays open for newcomers.
      for (int slot = requireNonNull(ids.byNode().get(node.id()));
          slot < cycle(ids) - ids.count();
          slot += ids.count()) {
        if (table.fits(link, slot, 1) && reservations.add(link, slot, 1)) {
          table.take(link, slot, 1);
          taken.computeIfAbsent(link, key -> new ArrayList<>()).add(slot);
        }
      }
    }
    // The RTS of any neighbour goes at full power, however quiet the link itself is.
    taken.forEach(
        (link, slots) ->
            link.ends().stream()
                .flatMap(end -> round.graph().heardBy(end).keySet().stream())
                .forEach(other -> slots.forEach(slot -> reservations.addSleep(other, slot))));
    return reservations;
  }

  private int cycle(SlotIds ids) {
    return ids.count() * settings.multiple();
  }

  private static String reason(Node node, SlotPlan plan) {
    StringBuilder reason = new StringBuilder("slot id " + plan.id() + " of " + plan.idCount());
    int queue = RuleRound.activity(node).map(QueueSamples::typical).orElse(0);
    for (SlotPlan.Reservation held : plan.reservations()) {
      reason.append(
          switch (held.role()) {
            case SEND -> "; with a queue of " + queue + ", sends";
            case RECEIVE -> "; receives";
            case SLEEP -> "; sleeps";
          });
      reason.append(" in rendezvous slot ").append(held.firstSlot());
    }
    StateEnergy.drainMw(node, plan)
        .ifPresent(
            drain ->
                reason
                    .append("; modelled drain ")
                    .append(RuleRound.twoPlaces(drain))
                    .append(" mW"));
    return reason.toString();
  }
}
