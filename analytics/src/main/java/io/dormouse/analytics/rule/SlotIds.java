package io.dormouse.analytics.rule;

import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.Node;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.SlotPlan;
import java.util.BitSet;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * Ids that are unique within two hops. Nodes keep the ones they have wherever possible, as every
 * change costs a command.
 */
record SlotIds(Map<NodeId, Integer> byNode, int count) {
  /** The count grows in steps of this, so that most newcomers change nobody else's plan. */
  private static final int SPARE = 4;

  private static final int MOST = 252;

  static SlotIds assign(Collection<Node> nodes, NeighbourGraph graph) {
    Map<NodeId, Integer> ids = new HashMap<>();
    int count = 0;
    for (Node node : nodes) {
      SlotPlan plan = node.intended().get(Knob.SLOTS).orElse(SlotPlan.NONE);
      if (plan.access() == SlotPlan.Access.OWNER_PRIORITY
          && !nearby(node.id(), graph, ids).get(plan.id())) {
        ids.put(node.id(), plan.id());
        count = Math.max(count, plan.idCount());
      }
    }
    for (Node node : nodes) {
      if (!ids.containsKey(node.id())) {
        int id = nearby(node.id(), graph, ids).nextClearBit(0);
        if (id < MOST) {
          ids.put(node.id(), id);
          count = Math.max(count, (id / SPARE + 1) * SPARE);
        }
      }
    }
    return new SlotIds(ids, count);
  }

  private static BitSet nearby(NodeId node, NeighbourGraph graph, Map<NodeId, Integer> ids) {
    BitSet taken = new BitSet();
    Consumer<NodeId> mark = other -> Optional.ofNullable(ids.get(other)).ifPresent(taken::set);
    for (NodeId neighbour : graph.heardBy(node).keySet()) {
      mark.accept(neighbour);
      graph.heardBy(neighbour).keySet().forEach(mark);
    }
    return taken;
  }
}
