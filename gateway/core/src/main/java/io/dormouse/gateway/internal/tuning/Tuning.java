package io.dormouse.gateway.internal.tuning;

import static java.util.Objects.requireNonNull;

import io.dormouse.analytics.model.Fleet;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.Node;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.policy.Plan;
import io.dormouse.analytics.policy.Proposal;
import io.dormouse.config.settings.ControlSettings.Mode;
import io.dormouse.gateway.loop.Control;
import io.dormouse.gateway.loop.Pins;
import io.dormouse.gateway.loop.Reason;
import io.dormouse.gateway.loop.Roster;
import io.dormouse.gateway.loop.Snapshots;
import io.dormouse.gateway.loop.Steering;
import io.dormouse.gateway.loop.TrackedNode;
import io.dormouse.radio.time.Scheduler;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** Decides, round by round, what the nodes should run: first the pins, then each radio's policy. */
public final class Tuning {
  private final Map<String, PolicyRunner> runners = new LinkedHashMap<>();
  private final Control control;
  private final Roster roster;
  private final Snapshots snapshots;
  private final Steering steering;
  private final PinKeeper pinKeeper;

  public Tuning(Control control, Roster roster, Pins pins, Snapshots snapshots, Steering steering) {
    this.control = control;
    this.roster = roster;
    this.snapshots = snapshots;
    this.steering = steering;
    pinKeeper = new PinKeeper(roster, pins, steering);
  }

  /** Each radio is the root of its own tree, so each has its own plan. */
  public PolicyRunner add(String radio, Scheduler loop, Executor planner) {
    PolicyRunner runner =
        new PolicyRunner(
            control::newPolicy, proposals -> steering.propose(radio, proposals), loop, planner);
    runners.put(radio, runner);
    return runner;
  }

  public void remove(String radio) {
    requireNonNull(runners.remove(radio), radio).restart();
  }

  /** Returns the fleets that it went by, under their radios' names. */
  public Map<String, Fleet> round() {
    control
        .takeRetired()
        .ifPresent(retired -> runners.keySet().forEach(radio -> undo(radio, retired)));
    Map<String, Fleet> fleets = fleets();
    pinKeeper.enforce(fleets.values());
    runners.forEach((radio, runner) -> runner.round(requireNonNull(fleets.get(radio))));
    return fleets;
  }

  /** Brings desired settings into line with the pins now, rather than in the next round. */
  public void enforcePins() {
    pinKeeper.enforce(fleets().values());
  }

  /** Throws {@code IllegalArgumentException}, with the choices, if there is no such policy. */
  public void switchPolicy(String policy) {
    control.switchPolicy(policy);
    restart();
  }

  public void switchMode(Mode mode) {
    control.switchMode(mode);
    restart();
  }

  public void restart() {
    restartPolicies();
    steering.dropProposals();
  }

  /** Makes the policies forget what they remember, and changes no node. */
  public void restartPolicies() {
    runners.values().forEach(PolicyRunner::restart);
  }

  /** Why rules leave a node alone, and why a pin is not in force on it. */
  public List<Plan.Remark> remarksOn(TrackedNode node) {
    List<Plan.Remark> remarks = new ArrayList<>();
    Optional.ofNullable(runners.get(node.radio()))
        .ifPresent(runner -> remarks.addAll(runner.remarksOn(node.id())));
    pinKeeper
        .objectionTo(node.id())
        .ifPresent(why -> remarks.add(new Plan.Remark(node.id(), "pin", why)));
    return remarks;
  }

  private Map<String, Fleet> fleets() {
    Map<String, Fleet> fleets = new LinkedHashMap<>();
    runners.keySet().forEach(radio -> fleets.put(radio, snapshots.of(radio)));
    return fleets;
  }

  /**
   * Puts back what a retired policy changed, since the next may not touch those knobs at all. A
   * unified schedule stays: nobody gains from splitting it.
   */
  private void undo(String radio, Retired retired) {
    List<Proposal> proposals = new ArrayList<>();
    for (Node node : snapshots.of(radio).nodes().values()) {
      TrackedNode tracked = roster.find(node.id()).orElseThrow();
      NodeSettings original =
          tracked
              .unstated()
              .with(node.initial())
              .only(
                  knob ->
                      node.desired().has(knob)
                          && isOf(retired, tracked.ledger().reasons().get(knob)))
              .only(knob -> !knob.equals(Knob.SYNCHRONIZER) && !knob.equals(Knob.SOLE_SCHEDULE))
              .differingFrom(node.desired());
      if (!original.isEmpty()) {
        String why = "undoes what " + retired.name() + " had set";
        proposals.add(new Proposal(node.id(), original, "policy-switch", why));
      }
    }
    steering.propose(radio, proposals);
  }

  private static boolean isOf(Retired retired, @Nullable Reason reason) {
    return reason == null
        || (reason.origin() == Reason.Origin.POLICY && !retired.rulesLeft().contains(reason.by()));
  }
}
