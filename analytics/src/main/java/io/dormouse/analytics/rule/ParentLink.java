package io.dormouse.analytics.rule;

import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.Node;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.RadioTraits;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/**
 * A node's link to its parent.
 *
 * @param disturbs the other nodes that its DATA or its ACK reaches
 */
record ParentLink(NodeId sender, NodeId receiver, Set<NodeId> disturbs) {

  /** The link at its planned power, which reaches the sender no later than its slots do. */
  static ParentLink of(Node sender, RuleRound round, RuleSettings.Power power) {
    NeighbourGraph graph = round.graph();
    NodeId receiver = NeighbourGraph.report(sender).parent();
    List<Integer> levels = sender.capabilities().txPowersDbm();
    int full = levels.isEmpty() ? 0 : levels.get(levels.size() - 1);
    int level = round.planned(sender).get(Knob.TX_POWER_DBM).orElse(full);
    RadioTraits radio = sender.capabilities().radio();
    int sensitivity = radio == null ? power.assumedSensitivityDbm() : radio.sensitivityDbm();
    int audibleFrom = sensitivity - power.interferenceMarginDb() + Math.max(0, full - level);
    Set<NodeId> disturbs = new TreeSet<>();
    for (NodeId end : List.of(sender.id(), receiver)) {
      graph.heardBy(end).entrySet().stream()
          .filter(other -> other.getValue() >= audibleFrom)
          .forEach(other -> disturbs.add(other.getKey()));
    }
    disturbs.removeAll(Set.of(sender.id(), receiver));
    return new ParentLink(sender.id(), receiver, disturbs);
  }

  List<NodeId> ends() {
    return List.of(sender, receiver);
  }
}
