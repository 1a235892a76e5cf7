package io.dormouse.analytics.auto;

import io.dormouse.analytics.model.Node;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.policy.Proposal;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/**
 * The steps that are yet to be proposed. They go in stages, so that no relay slows down before the
 * others have made up for it. A restart loses them, and the next plan finds them again.
 *
 * @param awaited the nodes whose confirmation the next stage waits for
 */
record PendingSteps(Map<NodeId, List<Step>> waiting, Set<NodeId> awaited) {
  static final PendingSteps NONE = new PendingSteps(Map.of(), Set.of());

  /** What a node will run when all is done. */
  NodeSettings goal(Node node) {
    NodeSettings goal = node.intended();
    for (Step step : waiting.getOrDefault(node.id(), List.of())) {
      goal = goal.with(step.proposal().settings());
    }
    return goal;
  }

  /**
   * Adds newer steps, each of which takes over all but a move from those that wait for its node.
   */
  PendingSteps plus(List<Step> steps) {
    Map<NodeId, List<Step>> next = new LinkedHashMap<>(waiting);
    for (Step step : steps) {
      Proposal newer = step.proposal();
      List<Step> own = new ArrayList<>();
      NodeSettings settings = newer.settings();
      for (Step old : next.getOrDefault(newer.node(), List.of())) {
        if (old.stage() != Step.Stage.MOVE && step.stage() != Step.Stage.MOVE) {
          settings = old.proposal().settings().with(settings);
        } else {
          own.add(old.with(old.proposal().settings().only(knob -> !newer.settings().has(knob))));
        }
      }
      own.add(step.with(settings));
      next.put(newer.node(), own);
    }
    return new PendingSteps(next, awaited);
  }

  /** Hands over the proposals whose turn has come, and returns what is left. */
  PendingSteps release(PlanInput input, Consumer<Proposal> out) {
    if (waiting.isEmpty() && awaited.isEmpty()) {
      return this;
    }
    if (waiting.keySet().stream().anyMatch(input.absent()::contains)) {
      return NONE; // Its step would not be sent, and the later stages count on it.
    }
    SiteEstimates estimates = input.estimates();
    Instant now = input.now();
    Set<NodeId> unconfirmed = new HashSet<>();
    for (NodeId id : awaited) {
      NodeEstimate estimate = estimates.byNode().get(id);
      if (estimate != null && estimate.isDeaf(now)) {
        // What waits was planned around this node, so the next plan must start afresh.
        return NONE;
      }
      if (estimate != null && estimate.awaitsCommand(now)) {
        unconfirmed.add(id);
      }
    }
    List<Step> steps =
        waiting.values().stream()
            .flatMap(List::stream)
            .filter(step -> estimates.byNode().containsKey(step.proposal().node()))
            .sorted(Comparator.comparing(Step::stage))
            .toList();
    Step.Stage open =
        unconfirmed.isEmpty() && !steps.isEmpty() ? steps.get(0).stage() : Step.Stage.PREPARE;
    Map<NodeId, List<Step>> left = new LinkedHashMap<>();
    for (Step step : steps) {
      NodeId node = step.proposal().node();
      if (step.stage() != open && step.stage() != Step.Stage.ANY_TIME) {
        left.computeIfAbsent(node, id -> new ArrayList<>()).add(step);
      } else if (!step.proposal().settings().isEmpty()) {
        out.accept(step.proposal());
        if (step.stage() != Step.Stage.ANY_TIME) {
          unconfirmed.add(node);
        }
      }
    }
    return new PendingSteps(left, unconfirmed);
  }
}
