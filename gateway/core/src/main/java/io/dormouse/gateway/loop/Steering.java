package io.dormouse.gateway.loop;

import io.dormouse.analytics.model.Capabilities;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.gateway.journal.Recorder;
import io.dormouse.radio.time.Scheduler;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/**
 * The one gate through which a node's ledger changes, so that each change is stored and explained.
 */
public final class Steering {
  private final Roster roster;
  private final Recorder recorder;
  private final Scheduler scheduler;
  private final Consumer<TrackedNode> reconcile;
  private final Map<NodeId, Duration> confirmedAt = new HashMap<>();

  /** Settings that are lost after holding for this long were not lost through their own fault. */
  private static final Duration PROVEN_AFTER = Duration.ofDays(1);

  Steering(Roster roster, Recorder recorder, Scheduler scheduler, Consumer<TrackedNode> reconcile) {
    this.roster = roster;
    this.recorder = recorder;
    this.scheduler = scheduler;
    this.reconcile = reconcile;
  }

  /** Desires settings that have passed the guard. */
  public void desire(TrackedNode node, NodeSettings settings, Reason reason) {
    if (settings.isEmpty()) {
      return;
    }
    node.proposed = node.proposed.only(knob -> !settings.has(knob));
    recorder.append(Entries.decision(node.id(), Entries.Stage.DESIRED, settings, reason));
    update(node, node.ledger.desiring(settings, reason));
  }

  /** Notes what a policy would do, unless it has said so already. */
  void propose(TrackedNode node, NodeSettings settings, Reason reason) {
    if (!settings.differingFrom(node.proposed).isEmpty()) {
      node.proposed = node.proposed.with(settings);
      recorder.append(Entries.decision(node.id(), Entries.Stage.PROPOSED, settings, reason));
      roster.changed(node);
    }
  }

  void clearProposals(TrackedNode node) {
    if (!node.proposed.isEmpty()) {
      node.proposed = NodeSettings.NONE;
      roster.changed(node);
    }
  }

  void withdrawPolicyWishes(TrackedNode node) {
    update(node, node.ledger.withoutPolicyWishes());
  }

  /** Takes the node's own word on its settings. */
  void hear(TrackedNode node, int version, NodeSettings inForce, Set<Knob<?>> refusedKnobs) {
    Duration since = confirmedAt.get(node.id());
    // A stock node has no probation: what it loses, it loses to a power cycle.
    boolean proven =
        node.capabilities.kind() == Capabilities.Kind.STOCK_XBEE
            || since == null
            || scheduler.uptime().minus(since).compareTo(PROVEN_AFTER) > 0;
    Ledger before = proven && !node.ledger.pending() ? node.ledger.proven() : node.ledger;
    Ledger after = before.hearing(version, inForce, refusedKnobs);
    NodeSettings refused = after.refused().differingFrom(before.refused());
    if (!refused.isEmpty()) {
      String why =
          before.pending() ? "the node refused it" : "the node kept losing the gateway with it";
      note(node, Entries.Stage.REFUSED, refused, why);
    }
    if (before.pending() && !after.pending()) {
      confirmedAt.put(node.id(), scheduler.uptime());
      NodeSettings taken =
          inForce.only(knob -> before.unconfirmed().has(knob) && !refused.has(knob));
      note(node, Entries.Stage.CONFIRMED, taken, "the node runs version " + version);
    } else if (!before.pending() && after.pending()) {
      note(node, Entries.Stage.LOST, after.unconfirmed(), "the node was reset or fell back");
    }
    update(node, after);
  }

  void forget(NodeId node) {
    confirmedAt.remove(node);
  }

  private void note(TrackedNode node, Entries.Stage stage, NodeSettings settings, String why) {
    if (!settings.isEmpty()) {
      Reason reason = new Reason(scheduler.now(), Reason.Origin.POLICY, "node", why);
      recorder.append(Entries.decision(node.id(), stage, settings, reason));
    }
  }

  private void update(TrackedNode node, Ledger ledger) {
    if (!ledger.equals(node.ledger)) {
      node.ledger = ledger;
      roster.changed(node);
      reconcile.accept(node);
    }
  }
}
