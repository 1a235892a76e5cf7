package io.dormouse.gateway.loop;

import io.dormouse.analytics.guard.Verdict;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.model.StockTraits;
import io.dormouse.analytics.policy.Proposal;
import io.dormouse.config.settings.ControlSettings.Mode;
import io.dormouse.gateway.internal.Internal;
import io.dormouse.gateway.internal.time.WallClock;
import java.util.List;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The one way in for a setting, whoever makes it. Each is put to the guard, which sees the fleet
 * with all that was let through before.
 */
public final class Steering {
  private static final Logger LOG = LoggerFactory.getLogger(Steering.class);
  private static final String BY_NODE = "node";

  private final Roster roster;
  private final Snapshots snapshots;
  private final Control control;
  private final Ledgers ledgers;
  private final WallClock clock;

  Steering(Roster roster, Snapshots snapshots, Control control, Ledgers ledgers, WallClock clock) {
    this.roster = roster;
    this.snapshots = snapshots;
    this.control = control;
    this.ledgers = ledgers;
    this.clock = clock;
  }

  /**
   * Desires settings exactly as given, for the node's whole mesh if it shares them.
   *
   * @throws IllegalArgumentException if the guard objects to them
   */
  public void desire(TrackedNode node, NodeSettings settings, Reason reason) {
    check(node, settings.differingFrom(node.ledger.desired()));
    ledgers.desire(node, settings, reason);
  }

  /** Why {@link #desire} would refuse. */
  @Internal
  public Optional<String> objection(TrackedNode node, NodeSettings settings) {
    try {
      check(node, settings);
      return Optional.empty();
    } catch (IllegalArgumentException e) {
      return Optional.of(String.valueOf(e.getMessage()));
    }
  }

  /** Takes what the guard leaves of a policy's proposals, or in {@code observe} only notes it. */
  @Internal
  public void propose(String radio, List<Proposal> proposals) {
    for (Verdict verdict : control.guard().review(proposals, snapshots.live(radio))) {
      roster.find(verdict.proposal().node()).ifPresent(node -> take(node, verdict));
    }
  }

  /** Gives a node back what it ran before, as far as that is still safe. */
  @Internal
  public void undo(TrackedNode node, NodeSettings before, Reason reason) {
    Proposal back = new Proposal(node.id(), before, reason.by(), reason.text());
    Verdict verdict = control.guard().reviewUndo(back, snapshots.live(node.radio));
    if (!verdict.notes().isEmpty()) {
      LOG.warn("node {}: {}", node.id(), explain(verdict));
    }
    ledgers.desire(
        node,
        verdict.allowed(),
        new Reason(reason.time(), reason.origin(), reason.by(), explain(verdict)));
  }

  /** Drops what the last policy proposed and, in {@code observe}, what it has not got through. */
  @Internal
  public void dropProposals() {
    for (TrackedNode node : roster.all()) {
      ledgers.clearProposals(node);
      if (control.mode() == Mode.OBSERVE) {
        ledgers.withdrawPolicySettings(node);
      }
    }
  }

  /** Undoes what a policy did to a node's sleep before the node's sketch was first heard. */
  void leaveSleepToSketch(TrackedNode node) {
    StockTraits stock = node.capabilities.stock();
    Ledger ledger = node.ledger;
    NodeSettings own = ledger.initial().only(Knob.DUTY::equals).differingFrom(ledger.desired());
    Reason last = ledger.reasons().get(Knob.DUTY);
    if (stock != null
        && stock.sketch()
        && (stock.protocol() == StockTraits.Protocol.IEEE_802_15_4
            || node.capabilities.mesh() != null)
        && ledger.desired().has(Knob.DUTY)
        && ledger.isSetByPolicy(Knob.DUTY)
        && (last == null || !last.by().equals(BY_NODE))
        && !own.isEmpty()) {
      String why = "a sketch drives the node, so it gets its own sleep back";
      undo(node, own, new Reason(clock.now(), Reason.Origin.POLICY, BY_NODE, why));
    }
  }

  private void check(TrackedNode node, NodeSettings settings) {
    control.guard().check(snapshots.of(node), settings, snapshots.live(node.radio));
  }

  private void take(TrackedNode node, Verdict verdict) {
    Reason reason =
        new Reason(clock.now(), Reason.Origin.POLICY, verdict.proposal().rule(), explain(verdict));
    NodeSettings news =
        verdict.allowed().differingFrom(node.ledger.desired()).differingFrom(node.ledger.refused());
    if (control.mode() == Mode.APPLY) {
      ledgers.desire(node, news, reason);
    } else {
      ledgers.propose(node, news, reason);
    }
  }

  private static String explain(Verdict verdict) {
    String why = verdict.proposal().reason();
    return verdict.notes().isEmpty() ? why : why + " (" + String.join("; ", verdict.notes()) + ")";
  }
}
