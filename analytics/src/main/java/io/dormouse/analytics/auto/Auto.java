package io.dormouse.analytics.auto;

import io.dormouse.analytics.guard.Limits;
import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.Fleet;
import io.dormouse.analytics.model.Neighbour;
import io.dormouse.analytics.model.Node;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.Range;
import io.dormouse.analytics.model.Report;
import io.dormouse.analytics.policy.Plan;
import io.dormouse.analytics.policy.Policy;
import io.dormouse.analytics.policy.Proposal;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Gives a site the longest battery life that its latency and delivery targets allow. */
public final class Auto implements Policy {
  public static final String NAME = "auto";

  /** Batteries and links also drift by steps too small to be news. */
  private static final Duration REVIEW = Duration.ofMinutes(5);

  /** While the plan waits for the site to form, or for a saving's time to come. */
  private static final Duration CLOSE_REVIEW = Duration.ofSeconds(30);

  private static final Range<Duration> USUAL_AGE =
      new Range<>(Duration.ZERO, REVIEW.multipliedBy(3));

  /** Small sites are planned as soon as there is news, and large ones less eagerly. */
  private static final Duration PAUSE_PER_NODE = Duration.ofMillis(4);

  private final AutoSettings settings;
  private final Limits limits;
  private final Policy unification;
  private final State state;

  /**
   * Starts with no knowledge of the site.
   *
   * @param unification run alongside, wherever nodes follow more than one schedule
   */
  public Auto(AutoSettings settings, Limits limits, Policy unification) {
    this(settings, limits, unification, State.NONE);
  }

  private Auto(AutoSettings settings, Limits limits, Policy unification, State state) {
    this.settings = settings;
    this.limits = limits;
    this.unification = unification;
    this.state = state;
  }

  @Override
  public Plan plan(Fleet fleet) {
    // After a step of the clock, all that was learnt has the wrong age.
    State last =
        USUAL_AGE.contains(Duration.between(state.plannedAt(), fleet.now())) ? state : State.NONE;
    SiteEstimates estimates = last.estimates().after(fleet, last.summary().expected());
    PlanInput input = PlanInput.of(fleet, estimates, settings, limits);
    State next = isDue(last, input) ? replan(last, input) : last;

    List<Proposal> proposals = new ArrayList<>();
    List<Plan.Remark> remarks = new ArrayList<>(next.summary().remarks());
    PendingSteps pendingSteps = next.pendingSteps().release(input, proposals::add);
    StockPlanner stock = last.stock().plan(input, proposals::add);
    MeshCyclePlanner.plan(input, proposals::add, remarks::add);
    Policy unifier = unification;
    if (hasClusters(fleet)) {
      Plan unified = unification.plan(fleet);
      proposals.addAll(unified.proposals());
      remarks.addAll(unified.remarks());
      unifier = unified.next();
    }
    State kept =
        new State(
            estimates, pendingSteps, stock, next.waitingSince(), next.summary(), next.plannedAt());
    return new Plan(
        proposals, remarks, next.summary().outlook(), new Auto(settings, limits, unifier, kept));
  }

  private boolean isDue(State last, PlanInput input) {
    Duration age = Duration.between(last.plannedAt(), input.now());
    boolean news = input.estimates().lastNews().isAfter(last.plannedAt());
    Duration pause = PAUSE_PER_NODE.multipliedBy(input.estimates().byNode().size());
    Duration review = last.waitingSince().isEmpty() && !input.forming() ? REVIEW : CLOSE_REVIEW;
    return age.compareTo(news ? pause : Durations.max(pause, review)) >= 0;
  }

  private static State replan(State last, PlanInput input) {
    SiteEstimates estimates = input.estimates();
    CollectionTree standing = CollectionTree.of(input, Node::confirmed).orElse(null);
    if (standing == null) {
      return new State(
          estimates, PendingSteps.NONE, last.stock(), Map.of(), PlanSummary.NONE, input.now());
    }
    Planner.Decision decision =
        new Planner(input, last.pendingSteps(), last.waitingSince()).decide();
    return new State(
        estimates,
        last.pendingSteps().plus(decision.steps()),
        last.stock(),
        decision.waitingSince(),
        PlanSummary.of(standing, decision.predictions(), input.now()),
        input.now());
  }

  private static boolean hasClusters(Fleet fleet) {
    for (Node node : fleet.nodes().values()) {
      Report report = node.report();
      if (report == null || report.schedules().isEmpty()) {
        continue;
      }
      if (report.schedules().size() > 1) {
        return true;
      }
      for (Neighbour other : report.neighbours()) {
        if (other.synchronizer() != null && !report.schedules().contains(other.synchronizer())) {
          return true;
        }
      }
    }
    return false;
  }

  private record State(
      SiteEstimates estimates,
      PendingSteps pendingSteps,
      StockPlanner stock,
      Map<NodeId, Instant> waitingSince,
      PlanSummary summary,
      Instant plannedAt) {

    static final State NONE =
        new State(
            SiteEstimates.NONE,
            PendingSteps.NONE,
            StockPlanner.NONE,
            Map.of(),
            PlanSummary.NONE,
            Instant.EPOCH);
  }
}
