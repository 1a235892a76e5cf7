package io.dormouse.analytics.auto;

import static java.util.Objects.requireNonNull;

import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToDoubleBiFunction;

/** How the nodes of a branch would fare under one set of wake patterns. */
record BranchPrediction(Map<TreeNode, NodePrediction> byNode) {
  /**
   * One node's part.
   *
   * @param latency the corrected 95th percentile of its readings, in seconds
   * @param overflows whether its parent serves its children too slowly for their queues
   */
  record NodePrediction(WakePattern pattern, double latency, double powerMw, boolean overflows) {}

  NodePrediction of(TreeNode node) {
    return requireNonNull(byNode.get(node));
  }

  /** The same, with other wake patterns for some leaves, on which no latency depends. */
  BranchPrediction with(Function<TreeNode, Optional<WakePattern>> patterns) {
    Map<TreeNode, NodePrediction> next = new LinkedHashMap<>(byNode);
    next.replaceAll(
        (leaf, predicted) ->
            patterns
                .apply(leaf)
                .map(
                    own ->
                        new NodePrediction(
                            own,
                            predicted.latency(),
                            EnergyModel.powerMw(leaf, own),
                            predicted.overflows()))
                .orElse(predicted));
    return new BranchPrediction(next);
  }

  double firstDeathSeconds() {
    return byNode.keySet().stream().mapToDouble(this::lifetimeSeconds).min().orElseThrow();
  }

  double strain() {
    return sum((node, predicted) -> EnergyModel.strain(node, predicted.powerMw()));
  }

  double powerMw() {
    return sum((node, predicted) -> predicted.powerMw());
  }

  double sum(ToDoubleBiFunction<TreeNode, NodePrediction> term) {
    double sum = 0;
    for (Map.Entry<TreeNode, NodePrediction> entry : byNode.entrySet()) {
      sum += term.applyAsDouble(entry.getKey(), entry.getValue());
    }
    return sum;
  }

  /** A node's latency as a multiple of its target. */
  double lateness(TreeNode node) {
    return of(node).latency() / node.latencyTarget();
  }

  /** The node that comes nearest to its latency target, or goes furthest beyond. */
  TreeNode latest() {
    return Collections.max(byNode.keySet(), Comparator.comparingDouble(this::lateness));
  }

  double lifetimeSeconds(TreeNode node) {
    return EnergyModel.lifetimeSeconds(node, of(node).powerMw());
  }
}
