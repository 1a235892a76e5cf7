package io.dormouse.gateway.loop;

import io.dormouse.analytics.model.Fleet;
import io.dormouse.analytics.model.Node;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/** Keeps each node's desired settings at what is pinned on it, as far as the guard allows. */
final class PinKeeper {
  private final ControlLoop loop;
  private final Map<NodeId, String> objections = new HashMap<>();

  PinKeeper(ControlLoop loop) {
    this.loop = loop;
  }

  void enforce(Fleet fleet) {
    for (Node node : fleet.nodes().values()) {
      objections.remove(node.id());
      if (!node.pinned().isEmpty()) {
        loop.roster().find(node.id()).ifPresent(tracked -> enforce(tracked, node, fleet));
      }
    }
  }

  /** Why a pin is not in force on a node. */
  Optional<String> objection(NodeId node) {
    return Optional.ofNullable(objections.get(node));
  }

  private void enforce(TrackedNode tracked, Node node, Fleet fleet) {
    NodeSettings missing =
        node.pinned()
            .only(node.capabilities()::supports)
            .differingFrom(node.desired())
            .differingFrom(tracked.ledger.refused());
    if (missing.isEmpty()) {
      return;
    }
    try {
      loop.control().guard().check(node, missing, fleet);
      loop.steering()
          .desire(
              tracked,
              missing,
              new Reason(fleet.now(), Reason.Origin.PIN, "pin", "pinned to " + missing));
    } catch (IllegalArgumentException e) {
      objections.put(node.id(), String.valueOf(e.getMessage()));
    }
  }
}
