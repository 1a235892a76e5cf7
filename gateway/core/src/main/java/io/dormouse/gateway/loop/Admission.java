package io.dormouse.gateway.loop;

import io.dormouse.analytics.model.Capabilities;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.gateway.internal.time.WallClock;
import io.dormouse.gateway.journal.Recorder;
import io.dormouse.gateway.watch.AlertDesk;
import io.dormouse.gateway.watch.BatteryWatch;
import java.util.Map;

/** Decides which nodes join the fleet, and sees off those that leave it. */
final class Admission {
  private final Roster roster;
  private final Pins pins;
  private final Stations stations;
  private final BatteryWatch batteries;
  private final AlertDesk alerts;
  private final Recorder recorder;
  private final WallClock clock;

  Admission(
      Roster roster,
      Pins pins,
      Stations stations,
      BatteryWatch batteries,
      AlertDesk alerts,
      Recorder recorder,
      WallClock clock) {
    this.roster = roster;
    this.pins = pins;
    this.stations = stations;
    this.batteries = batteries;
    this.alerts = alerts;
    this.recorder = recorder;
    this.clock = clock;
  }

  boolean admits(NodeId id, Capabilities.Kind kind, String radio) {
    if (kind == Capabilities.Kind.STOCK_XBEE && !roster.allowsStock(id)) {
      return false;
    }
    TrackedNode known = roster.find(id).orElse(null);
    if (known == null && roster.isFull()) {
      alerts.nodeRefused(id, roster.limit());
      return false;
    }
    if (known == null) {
      roster.add(new TrackedNode(id, radio, Capabilities.unknown(kind), clock.now()));
    } else if (kind == Capabilities.Kind.DORMOUSE && known.kind() != kind) {
      stations.forget(known);
      known.capabilities = Capabilities.unknown(kind);
      roster.changed(known);
    }
    // Stock frames carry no proof, so they must not speak for a node whose frames do.
    return known == null || known.kind() == kind;
  }

  /** Why a node may have been refused, and what to do. */
  String advice() {
    return roster.isFull()
        ? "the limit of "
            + roster.limit()
            + " nodes is reached, so raise gateway.max-nodes or forget nodes that are gone"
        : "a stock node must be in stock-nodes.allow, if that is set, and must not share a Dormouse node's address";
  }

  /** Drops all but a node's history. If it speaks again, it is admitted as a new one. */
  void forget(TrackedNode node) {
    NodeId id = node.id();
    stations.forget(node);
    alerts.forget(id);
    batteries.forget(id);
    pins.replace(Scope.of(id), NodeSettings.NONE);
    roster.remove(node);
    recorder.append(Entries.state(id, clock.now(), Map.of()));
  }
}
