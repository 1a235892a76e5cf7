package io.dormouse.gateway.loop;

import io.dormouse.analytics.model.Fleet;
import io.dormouse.analytics.model.Node;
import io.dormouse.analytics.model.NodeSettings;
import org.jspecify.annotations.Nullable;

/** Keeps each node's desired settings at what is pinned on it, as far as the guard allows. */
final class PinKeeper {
  private final Roster roster;
  private final Pins pins;
  private final Control control;
  private final Steering steering;

  PinKeeper(Roster roster, Pins pins, Control control, Steering steering) {
    this.roster = roster;
    this.pins = pins;
    this.control = control;
    this.steering = steering;
  }

  void enforce(Fleet fleet) {
    for (Node node : fleet.nodes().values()) {
      TrackedNode tracked = roster.find(node.id()).orElseThrow();
      NodeSettings missing =
          node.pinned()
              .only(node.capabilities()::supports)
              .differingFrom(node.desired())
              .differingFrom(tracked.ledger.refused());
      tracked.pinObjection =
          missing.isEmpty()
              ? null
              : pins.conflictInMesh(tracked, missing, null)
                  .map(conflict -> "the node " + conflict)
                  .orElseGet(() -> objection(node, missing, fleet));
      if (!missing.isEmpty() && tracked.pinObjection == null) {
        steering.desire(
            tracked,
            missing,
            new Reason(fleet.now(), Reason.Origin.PIN, "pin", "pinned to " + missing));
      }
    }
  }

  private @Nullable String objection(Node node, NodeSettings pinned, Fleet fleet) {
    try {
      control.guard().check(node, pinned, fleet);
      return null;
    } catch (IllegalArgumentException e) {
      return String.valueOf(e.getMessage());
    }
  }
}
