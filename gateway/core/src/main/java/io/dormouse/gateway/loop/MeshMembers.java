package io.dormouse.gateway.loop;

import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeSettings;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** The settings that have one value for a whole mesh, although each member has its own ledger. */
final class MeshMembers {
  private final Roster roster;

  MeshMembers(Roster roster) {
    this.roster = roster;
  }

  /** Those of some settings that a node shares with its mesh; none for a node in no mesh. */
  static NodeSettings among(NodeSettings settings, TrackedNode node) {
    return settings.only(node.capabilities::shares);
  }

  /** The members of a node's mesh, itself among them; none for a node in no mesh. */
  List<TrackedNode> members(TrackedNode node) {
    return node.capabilities.mesh() == null
        ? List.of()
        : roster.behind(node.radio).filter(other -> other.capabilities.mesh() != null).toList();
  }

  /** The ledger with the newest value for a knob, which is that of the whole mesh. */
  static Optional<Ledger> newest(Knob<?> knob, List<TrackedNode> members) {
    return members.stream()
        .map(TrackedNode::ledger)
        .filter(ledger -> ledger.reasons().containsKey(knob))
        .max(Comparator.comparing(ledger -> ledger.reasonFor(knob).time()));
  }

  /** What the mesh ran before it was tuned, which a node that joins it later has never seen. */
  NodeSettings initial(TrackedNode node) {
    return members(node).stream()
        .map(member -> among(member.ledger.initial(), member))
        .reduce(NodeSettings.NONE, (first, next) -> next.with(first));
  }
}
