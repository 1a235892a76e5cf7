package io.dormouse.gateway.loop;

import io.dormouse.analytics.model.Fleet;
import io.dormouse.analytics.model.Node;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.gateway.watch.BatteryWatch;
import io.dormouse.radio.time.Scheduler;
import java.time.Duration;
import java.util.function.Supplier;

/** Freezes the roster's state into the values that policies, the guard and alerts read. */
public final class Snapshots {
  private final Roster roster;
  private final Pins pins;
  private final BatteryWatch batteries;
  private final Scheduler scheduler;
  private final Supplier<Duration> operatorHold;

  Snapshots(
      Roster roster,
      Pins pins,
      BatteryWatch batteries,
      Scheduler scheduler,
      Supplier<Duration> operatorHold) {
    this.roster = roster;
    this.pins = pins;
    this.batteries = batteries;
    this.scheduler = scheduler;
    this.operatorHold = operatorHold;
  }

  public Node of(TrackedNode node) {
    Ledger ledger = node.ledger;
    NodeSettings held = ledger.setByOperator(scheduler.now().minus(operatorHold.get()));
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

  /** The nodes that were last heard through one radio. */
  Fleet of(String radio, NodeId sink) {
    return Fleet.of(
        scheduler.now(),
        sink,
        roster.all().stream().filter(node -> node.radio.equals(radio)).map(this::of).toList());
  }
}
