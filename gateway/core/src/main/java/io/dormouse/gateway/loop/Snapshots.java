package io.dormouse.gateway.loop;

import io.dormouse.analytics.model.Fleet;
import io.dormouse.analytics.model.Node;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.gateway.internal.Internal;
import io.dormouse.gateway.internal.time.WallClock;
import io.dormouse.gateway.watch.BatteryWatch;
import java.time.Instant;

/** Freezes the roster's state into the values that policies, the guard and alerts read. */
public final class Snapshots {
  private final Roster roster;
  private final Pins pins;
  private final BatteryWatch batteries;
  private final WallClock clock;
  private final Control control;

  Snapshots(Roster roster, Pins pins, BatteryWatch batteries, WallClock clock, Control control) {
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
  @Internal
  public Fleet of(String radio) {
    Instant now = clock.now();
    return Fleet.of(
        now, roster.coordinatorOf(radio), roster.behind(radio).map(node -> of(node, now)).toList());
  }

  /** The same, but each node is frozen only when it is looked up. For use at once. */
  Fleet live(String radio) {
    Instant now = clock.now();
    return new Fleet(
        now,
        roster.coordinatorOf(radio),
        new LazyNodes(
            id ->
                roster.find(id).filter(node -> node.radio.equals(radio)).map(node -> of(node, now)),
            () -> of(radio).nodes()));
  }

  private Node of(TrackedNode node, Instant now) {
    Ledger ledger = node.ledger;
    Instant holdsSince = now.minus(control.settings().operatorHold());
    NodeSettings held = ledger.setByOperator(time -> past(time, now).isAfter(holdsSince));
    ConfiguredProfile profile = roster.profileOf(node.id());
    return new Node(
        node.id(),
        node.capabilities,
        past(node.lastHeard, now),
        node.report,
        past(node.reportedAt, now),
        node.traffic,
        batteries.charge(node.id()),
        profile.targets(),
        ledger.desired(),
        ledger.confirmed(),
        ledger.initial(),
        held.with(pins.of(node)),
        node.settled(),
        profile.silenceLimit());
  }

  /** A stamp that lies ahead is from an earlier run, whose clock differed. */
  private Instant past(Instant stamp, Instant now) {
    return stamp.isAfter(now.plusSeconds(2)) ? clock.startedAt() : stamp;
  }
}
