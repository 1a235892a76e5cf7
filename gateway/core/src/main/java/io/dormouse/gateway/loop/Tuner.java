package io.dormouse.gateway.loop;

import io.dormouse.analytics.guard.Verdict;
import io.dormouse.analytics.model.Fleet;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.Node;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.policy.Plan;
import io.dormouse.analytics.policy.Policy;
import io.dormouse.analytics.policy.Proposal;
import io.dormouse.config.settings.ControlSettings;
import io.dormouse.radio.time.Scheduler;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs the policy on one radio's nodes, and passes what it proposes through the guard. */
final class Tuner {
  private static final Logger LOG = LoggerFactory.getLogger(Tuner.class);

  private final Control control;
  private final Roster roster;
  private final Steering steering;
  private final Scheduler scheduler;
  private final Executor planner;
  private final Supplier<Fleet> fleet;
  private Policy policy;
  private boolean planning;
  private Map<NodeId, List<Plan.Remark>> remarks = Map.of();
  private Plan.@Nullable Outlook outlook;
  private @Nullable String failure;

  Tuner(
      Control control,
      Roster roster,
      Steering steering,
      Scheduler scheduler,
      Executor planner,
      Supplier<Fleet> fleet) {
    this.control = control;
    this.roster = roster;
    this.steering = steering;
    this.scheduler = scheduler;
    this.planner = planner;
    this.fleet = fleet;
    policy = control.newPolicy();
  }

  /** Starts afresh. A plan that is under way is dropped when it arrives. */
  void restart() {
    policy = control.newPolicy();
    remarks = Map.of();
    outlook = null;
    failure = null;
  }

  /** Plans off the loop's thread, so that a slow policy holds up no report. */
  void round(Fleet snapshot) {
    if (planning) {
      return;
    }
    planning = true;
    Policy asked = policy;
    planner.execute(
        () -> {
          try {
            Plan plan = asked.plan(snapshot);
            scheduler.execute(() -> finish(asked, () -> adopt(plan)));
          } catch (RuntimeException | Error e) {
            scheduler.execute(() -> finish(asked, () -> fail(e)));
          }
        });
  }

  /**
   * Puts back what an earlier policy changed, since the next may not touch those knobs at all. A
   * unified schedule stays: nobody gains from splitting it.
   */
  void undo(String earlierPolicy) {
    List<Proposal> proposals = new ArrayList<>();
    for (Node node : fleet.get().nodes().values()) {
      TrackedNode tracked = roster.find(node.id()).orElseThrow();
      NodeSettings original =
          tracked
              .unstated()
              .with(node.initial())
              .only(knob -> node.desired().has(knob) && tracked.ledger.wishedByPolicy(knob))
              .only(knob -> !knob.equals(Knob.SYNCHRONIZER) && !knob.equals(Knob.SOLE_SCHEDULE))
              .differingFrom(node.desired());
      if (!original.isEmpty()) {
        proposals.add(
            new Proposal(
                node.id(), original, "policy-switch", "undoes what " + earlierPolicy + " had set"));
      }
    }
    review(proposals);
  }

  List<Plan.Remark> remarksOn(NodeId node) {
    return remarks.getOrDefault(node, List.of());
  }

  Optional<Plan.Outlook> outlook() {
    return Optional.ofNullable(outlook);
  }

  /** Why the last round changed nothing, if the policy threw. */
  Optional<String> failure() {
    return Optional.ofNullable(failure);
  }

  @SuppressWarnings("ReferenceEquality") // An equal policy after a restart is still another one.
  private void finish(Policy asked, Runnable outcome) {
    planning = false;
    if (asked == policy) {
      outcome.run();
    }
  }

  private void fail(Throwable error) {
    if (failure == null) {
      LOG.error("the policy failed, so settings stay as they are", error);
    }
    failure = error.toString();
  }

  private void adopt(Plan plan) {
    failure = null;
    policy = plan.next();
    outlook = plan.outlook();
    remarks = plan.remarks().stream().collect(Collectors.groupingBy(Plan.Remark::node));
    review(plan.proposals());
  }

  /**
   * Judges by the fleet as it is now: an operator may have pinned something during the planning.
   */
  private void review(List<Proposal> proposals) {
    if (!proposals.isEmpty()) {
      control.guard().review(proposals, fleet.get()).forEach(this::carryOut);
    }
  }

  private void carryOut(Verdict verdict) {
    Proposal proposal = verdict.proposal();
    String why =
        verdict.notes().isEmpty()
            ? proposal.reason()
            : proposal.reason() + " (" + String.join("; ", verdict.notes()) + ")";
    Reason reason = new Reason(scheduler.now(), Reason.Origin.POLICY, proposal.rule(), why);
    TrackedNode node = roster.find(proposal.node()).orElse(null);
    if (node == null) {
      return;
    }
    NodeSettings wish =
        verdict.allowed().differingFrom(node.ledger.desired()).differingFrom(node.ledger.refused());
    if (control.mode() == ControlSettings.Mode.APPLY) {
      steering.desire(node, wish, reason);
    } else {
      steering.propose(node, wish, reason);
    }
  }
}
