package io.dormouse.gateway.internal.tuning;

import io.dormouse.analytics.model.Fleet;
import io.dormouse.analytics.model.Node;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.gateway.loop.Pins;
import io.dormouse.gateway.loop.Reason;
import io.dormouse.gateway.loop.Roster;
import io.dormouse.gateway.loop.Steering;
import io.dormouse.gateway.loop.TrackedNode;
import java.time.Instant;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/** Keeps each node's desired settings at what is pinned on it, as far as the guard allows. */
final class PinKeeper {
  private final Map<NodeId, String> objections = new HashMap<>();
  private final Roster roster;
  private final Pins pins;
  private final Steering steering;

  PinKeeper(Roster roster, Pins pins, Steering steering) {
    this.roster = roster;
    this.pins = pins;
    this.steering = steering;
  }

  void enforce(Collection<Fleet> fleets) {
    objections.clear();
    fleets.forEach(fleet -> fleet.nodes().values().forEach(node -> enforce(node, fleet.now())));
  }

  /** Why a pin is not in force on a node. */
  Optional<String> objectionTo(NodeId node) {
    return Optional.ofNullable(objections.get(node));
  }

  private void enforce(Node node, Instant now) {
    TrackedNode tracked = roster.find(node.id()).orElseThrow();
    NodeSettings missing =
        node.pinned()
            .only(node.capabilities()::supports)
            .differingFrom(node.desired())
            .differingFrom(tracked.ledger().refused());
    if (!missing.isEmpty()) {
      Reason reason = new Reason(now, Reason.Origin.PIN, "pin", "pinned to " + missing);
      pins.conflictInMesh(tracked, missing, null)
          .map(conflict -> "the node " + conflict)
          .or(() -> steering.objection(tracked, missing))
          .ifPresentOrElse(
              why -> objections.put(node.id(), why),
              () -> steering.desire(tracked, missing, reason));
    }
  }
}
