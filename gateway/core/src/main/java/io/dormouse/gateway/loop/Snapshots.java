package io.dormouse.gateway.loop;

import io.dormouse.analytics.model.Fleet;
import io.dormouse.analytics.model.Node;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.gateway.watch.BatteryWatch;
import java.time.Instant;

/** Freezes the roster's state into the values that policies, the guard and alerts read. */
public final class Snapshots {
  private final Roster roster;
  private final Pins pins;
  private final BatteryWatch batteries;
  private final ClockWatch clock;
  private final Control control;

  Snapshots(Roster roster, Pins pins, BatteryWatch batteries, ClockWatch clock, Control control) {
    this.roster = roster;
    this.pins = pins;
    this.batteries = batteries;
    this.clock = clock;
    this.control = control;
  }

  public Node of(TrackedNode node) {
    return of(node, clock.now());
  }

  /** The nodes that were last heard through one radio. */
  Fleet of(String radio, NodeId sink) {
    Instant now = clock.now();
    return Fleet.of(
        now,
        sink,
        roster.all().stream()
            .filter(node -> node.radio.equals(radio))
            .map(node -> of(node, now))
            .toList());
  }

  private Node of(TrackedNode node, Instant now) {
    Ledger ledger = node.ledger;
    NodeSettings held = ledger.setByOperator(now.minus(control.settings().operatorHold()));
    return new Node(
        node.id(),
        node.capabilities,
        node.lastHeard,
        node.report,
        node.reportedAt,
        node.traffic,
        batteries.charge(node.id()),
        roster.profileOf(node.id()).targets(),
        ledger.desired(),
        ledger.confirmed(),
        ledger.initial(),
        held.with(pins.of(node)),
        node.settled());
  }
}
