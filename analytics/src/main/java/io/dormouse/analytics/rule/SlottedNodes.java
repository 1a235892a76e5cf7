package io.dormouse.analytics.rule;

import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.analytics.model.Fleet;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.Node;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.model.SlotPlan;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/** Slots line up only between nodes with one frame, so a plan covers the largest such group. */
final class SlottedNodes {
  private SlottedNodes() {}

  /**
   * The group, leaves first. Other nodes are told why not, and lose any plan that they hold.
   *
   * @param duty the duty cycle that a node will run under the plan
   */
  static Map<NodeId, Node> of(
      RuleRound round, RuleName rule, Function<Node, Optional<DutyCycle>> duty) {
    Set<NodeId> able = new HashSet<>();
    round.nodesWith(Knob.SLOTS, rule).forEach(node -> able.add(node.id()));
    Map<Frame, Map<NodeId, Node>> groups = new LinkedHashMap<>();
    for (Node node : round.graph().leavesFirst()) {
      if (able.contains(node.id()) && node.capabilities().radio() != null) {
        groups
            .computeIfAbsent(
                new Frame(Unification.primary(node), duty.apply(node)),
                key -> new LinkedHashMap<>())
            .put(node.id(), node);
      }
    }
    Map<NodeId, Node> largest =
        groups.values().stream().max(Comparator.comparing(Map::size)).orElse(Map.of());
    String why = "its route, schedule or duty cycle does not fit the slotted frame";
    for (Node node : round.graph().nodes()) {
      if (able.contains(node.id()) && !largest.containsKey(node.id())) {
        round.remark(node, rule, why);
        if (node.intended().has(Knob.SLOTS)) {
          round.propose(node, NodeSettings.of(Knob.SLOTS, SlotPlan.NONE), rule, () -> why);
        }
      }
    }
    return largest;
  }

  static boolean reachesParent(Node node, Map<NodeId, Node> slotted, Fleet fleet) {
    NodeId parent = NeighbourGraph.report(node).parent();
    return parent.equals(fleet.sink()) || slotted.containsKey(parent);
  }

  private record Frame(Optional<NodeId> schedule, Optional<DutyCycle> duty) {}
}
