package io.dormouse.analytics.internal.silence;

import io.dormouse.analytics.model.Fleet;
import io.dormouse.analytics.model.Node;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.policy.Plan;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The nodes of a fleet that no policy may tune: those that are missing, and those behind them. */
public final class AbsentNodes {
  private static final String RULE = "silence";

  private final Fleet fleet;
  private final Set<NodeId> missing = new HashSet<>();
  private final Map<NodeId, NodeId> cutOffBy = new HashMap<>();

  public AbsentNodes(Fleet fleet) {
    this.fleet = fleet;
    for (Node node : fleet.nodes().values()) {
      if (Silence.isMissing(node, fleet.now())) {
        missing.add(node.id());
      }
    }
    if (!missing.isEmpty()) {
      fleet.nodes().values().forEach(this::followRoute);
    }
  }

  public boolean contains(NodeId node) {
    return missing.contains(node) || cutOffBy.containsKey(node);
  }

  /** The plan with no proposal for an absent node, and with one remark on each that says why. */
  public Plan leaveAlone(Plan plan) {
    List<Plan.Remark> remarks = new ArrayList<>(plan.remarks());
    remarks.removeIf(remark -> contains(remark.node()));
    fleet.nodes().keySet().stream()
        .filter(this::contains)
        .forEach(node -> remarks.add(new Plan.Remark(node, RULE, why(node))));
    return new Plan(
        plan.proposals().stream().filter(proposal -> !contains(proposal.node())).toList(),
        remarks,
        plan.outlook(),
        plan.next());
  }

  private String why(NodeId node) {
    NodeId relay = cutOffBy.get(node);
    return relay == null
        ? "the node is silent, so it is left alone until it is heard"
        : "its relay " + relay + " is silent, so the node is left alone until it is heard";
  }

  /** A node that was heard when its relay was missing already still has a way to the gateway. */
  private void followRoute(Node node) {
    Node relay = Silence.relayOf(node, fleet).orElse(null);
    while (relay != null) {
      if (missing.contains(relay.id()) && !Silence.isMissing(relay, node.lastHeard())) {
        cutOffBy.put(node.id(), relay.id());
      }
      relay = Silence.relayOf(relay, fleet).orElse(null);
    }
  }
}
