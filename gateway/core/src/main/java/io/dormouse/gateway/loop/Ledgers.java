package io.dormouse.gateway.loop;

import io.dormouse.analytics.model.Capabilities;
import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.MeshTraits;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.gateway.internal.commands.CommandScheduler;
import io.dormouse.gateway.internal.time.WallClock;
import io.dormouse.gateway.journal.Recorder;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;

/**
 * Makes every change to the nodes' ledgers, so that each is stored, explained and sent. New
 * settings reach it only through {@link Steering}.
 */
final class Ledgers implements CommandScheduler.Listener {
  /** Settings that are lost after holding for this long were not lost through their own fault. */
  private static final Duration PROVEN_AFTER = Duration.ofDays(1);

  /** No node gives up new settings sooner than this after it was sent them. */
  private static final Duration SHORTEST_PROBATION = Duration.ofMinutes(5);

  private final Roster roster;
  private final MeshMembers shared;
  private final Recorder recorder;
  private final WallClock clock;
  private final Control control;
  private final Stations stations;
  private final Counters counters;

  Ledgers(
      Roster roster,
      Recorder recorder,
      WallClock clock,
      Control control,
      Stations stations,
      Counters counters) {
    this.roster = roster;
    shared = new MeshMembers(roster);
    this.recorder = recorder;
    this.clock = clock;
    this.control = control;
    this.stations = stations;
    this.counters = counters;
  }

  /** Desires settings that have passed the guard, for the node's whole mesh if it shares them. */
  void desire(TrackedNode node, NodeSettings settings, Reason reason) {
    NodeSettings ofMesh = MeshMembers.among(settings, node);
    if (ofMesh.isEmpty()) {
      desireOwn(node, settings, reason);
      return;
    }
    for (TrackedNode member : shared.members(node)) {
      // A setting for a group comes by once for each of its nodes.
      Ledger ledger = member.ledger;
      NodeSettings wanted = member.equals(node) ? settings : ofMesh;
      NodeSettings changed = wanted.differingFrom(ledger.desired());
      desireOwn(
          member,
          wanted.only(knob -> changed.has(knob) || !reason.equals(ledger.reasons().get(knob))),
          reason);
    }
  }

  private void desireOwn(TrackedNode node, NodeSettings settings, Reason reason) {
    if (settings.isEmpty()) {
      return;
    }
    node.proposed = node.proposed.only(knob -> !settings.has(knob));
    recorder.append(Entries.decision(node.id(), Entries.Stage.DESIRED, settings, reason));
    update(node, node.ledger.desiring(settings, reason));
    if (reason.origin() == Reason.Origin.OPERATOR) {
      stations.nudge(node);
    }
  }

  /** Notes what a policy would do, unless it has said so already. */
  void propose(TrackedNode node, NodeSettings settings, Reason reason) {
    proposeOwn(node, settings, reason);
    NodeSettings ofMesh = MeshMembers.among(settings, node);
    shared.members(node).forEach(member -> proposeOwn(member, ofMesh, reason));
  }

  private void proposeOwn(TrackedNode node, NodeSettings settings, Reason reason) {
    if (!settings.differingFrom(node.proposed).isEmpty()) {
      node.proposed = node.proposed.with(settings);
      recorder.append(Entries.decision(node.id(), Entries.Stage.PROPOSED, settings, reason));
      roster.republish(node);
    }
  }

  void clearProposals(TrackedNode node) {
    if (!node.proposed.isEmpty()) {
      node.proposed = NodeSettings.NONE;
      roster.republish(node);
    }
  }

  void withdrawPolicySettings(TrackedNode node) {
    update(node, node.ledger.withoutPolicySettings());
  }

  @Override
  public void beforeSending(TrackedNode node) {
    if (!control.appliesPoliciesTo(node)) {
      withdrawPolicySettings(node);
    }
  }

  @Override
  public void sent(TrackedNode node) {
    if (node.commandedAt == null) {
      node.commandedAt = clock.uptime();
    }
    counters.countCommand();
  }

  /** The same sleep periods, as other duty cycles. No command follows from it. */
  void restateDuty(TrackedNode node, UnaryOperator<DutyCycle> restated) {
    update(node, node.ledger.map(settings -> settings.map(Knob.DUTY, restated)));
  }

  /** Takes the node's own word on its settings. */
  void hear(TrackedNode node, int version, NodeSettings inForce, Set<Knob<?>> refusedKnobs) {
    Ledger before = node.ledger;
    boolean answer = before.isAnsweredBy(version);
    Ledger after =
        before
            .withFallBacks(fallBacks(node, version))
            .withInitial(shared.initial(node))
            .hearing(version, inForce, refusedKnobs);
    node.commandedAt = null;

    NodeSettings refused = after.refused().differingFrom(before.refused());
    String why = answer ? "the node refused it" : "the node kept losing the gateway with it";
    note(node, Entries.Stage.REFUSED, refused, why);
    if (answer) {
      node.confirmedAt = clock.uptime();
      NodeSettings taken =
          inForce.only(knob -> before.unconfirmed().has(knob) && !refused.has(knob));
      note(node, Entries.Stage.CONFIRMED, taken, "the node runs version " + version);
    } else if (before.pending() && node.capabilities.mesh() != null) {
      // A member may run its mesh's new cycle long before the rest of its command is through.
      NodeSettings open = before.unconfirmed();
      NodeSettings taken = open.only(knob -> !after.unconfirmed().has(knob));
      note(node, Entries.Stage.CONFIRMED, taken, "the node runs it");
    } else if (!before.pending() || after.fallBacks() > before.fallBacks()) {
      note(node, Entries.Stage.LOST, after.unconfirmed(), "the node was reset or fell back");
    }
    update(node, after);
    if (node.capabilities.mesh() != null) {
      agreeWithMesh(node, MeshMembers.among(refused, node));
    }
  }

  /**
   * Keeps the ledgers of a mesh from pulling it two ways. What one member has refused, all give up.
   * A node that has joined takes on the newest value, and so does any that holds another.
   */
  private void agreeWithMesh(TrackedNode node, NodeSettings refused) {
    List<TrackedNode> members = shared.members(node);
    for (TrackedNode member : members) {
      NodeSettings others = refused.differingFrom(member.ledger.desired());
      NodeSettings alike =
          refused.only(knob -> !others.has(knob) && member.ledger.reasons().containsKey(knob));
      if (!alike.isEmpty()) {
        note(member, Entries.Stage.REFUSED, alike, "the network refused it");
        update(member, member.ledger.refusing(alike));
      }
    }
    for (Knob<?> knob : MeshTraits.SHARED) {
      Ledger newest = MeshMembers.newest(knob, members).orElse(null);
      if (newest != null) {
        NodeSettings wanted = newest.desired().only(knob::equals);
        members.stream()
            .filter(member -> member.equals(node) || member.ledger.desired().has(knob))
            .forEach(
                member ->
                    desireOwn(
                        member,
                        wanted
                            .differingFrom(member.ledger.desired())
                            .differingFrom(member.ledger.refused()),
                        newest.reasonFor(knob)));
      }
    }
  }

  /** The count that the ledger should go on from, by what only the timing of a statement shows. */
  private int fallBacks(TrackedNode node, int statedVersion) {
    Ledger ledger = node.ledger;
    if (node.kind() == Capabilities.Kind.STOCK_XBEE) {
      return 0; // It has no probation: what it loses, it loses to a power cycle.
    }
    if (!ledger.pending()) {
      boolean proven = node.confirmedAt == null || isPast(node.confirmedAt, PROVEN_AFTER);
      return proven ? 0 : ledger.fallBacks();
    }
    // A node that a command cut off could not confirm it. All it says is that the old ones are
    // back.
    boolean cutOff =
        !ledger.isAnsweredBy(statedVersion)
            && statedVersion == ledger.versionInForce()
            && node.commandedAt != null
            && isPast(node.commandedAt, SHORTEST_PROBATION);
    return ledger.fallBacks() + (cutOff ? 1 : 0);
  }

  private boolean isPast(Duration uptime, Duration wait) {
    return clock.uptime().compareTo(uptime.plus(wait)) > 0;
  }

  private void note(TrackedNode node, Entries.Stage stage, NodeSettings settings, String why) {
    if (!settings.isEmpty()) {
      Reason reason = new Reason(clock.now(), Reason.Origin.POLICY, "node", why);
      recorder.append(Entries.decision(node.id(), stage, settings, reason));
    }
  }

  private void update(TrackedNode node, Ledger next) {
    // One member must not hold a mesh to the value that it happened to run when a change was
    // dropped.
    Ledger ledger =
        node.capabilities.mesh() == null ? next : next.withoutStandBy(node.capabilities::shares);
    if (!ledger.equals(node.ledger)) {
      node.ledger = ledger;
      roster.changed(node);
      stations.reconcile(node);
    }
  }
}
