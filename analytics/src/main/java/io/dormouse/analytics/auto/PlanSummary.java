package io.dormouse.analytics.auto;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.policy.Plan;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What the latest plan tells the operator, and expects of the field.
 *
 * @param outlook null until a node with a route has described its radio
 */
record PlanSummary(
    List<Plan.Remark> remarks,
    Plan.@Nullable Outlook outlook,
    Map<NodeId, LatencyCorrector.Expectation> expected) {

  static final PlanSummary NONE = new PlanSummary(List.of(), null, Map.of());

  /**
   * Sets the plan against the tree as it stands.
   *
   * @param standing the tree under the settings that the nodes have confirmed
   */
  static PlanSummary of(CollectionTree standing, List<BranchPrediction> planned, Instant now) {
    Map<NodeId, LatencyCorrector.Expectation> expected = new HashMap<>();
    double lifetimeNow = Double.POSITIVE_INFINITY;
    for (TreeNode top : standing.branches()) {
      Branch branch = new Branch(top);
      branch.asItIs();
      for (TreeNode node : branch.nodes()) {
        expected.put(node.id(), new LatencyCorrector.Expectation(top.id(), node.modelledLatency));
        double powerMw =
            EnergyModel.powerMw(node)
                + EnergyModel.borderMw(node.radio, node.pattern, node.schedules().size());
        lifetimeNow = Math.min(lifetimeNow, EnergyModel.lifetimeSeconds(node, powerMw));
      }
    }
    List<Plan.Remark> remarks = new ArrayList<>();
    TreeNode limit = null;
    double lifetime = Double.POSITIVE_INFINITY;
    for (BranchPrediction prediction : planned) {
      remarks.addAll(new Shortfalls(prediction, now).remarks());
      for (TreeNode node : prediction.byNode().keySet()) {
        if (limit == null || prediction.lifetimeSeconds(node) < lifetime) {
          limit = node;
          lifetime = prediction.lifetimeSeconds(node);
        }
      }
    }
    if (limit == null) {
      return NONE;
    }
    Plan.Outlook outlook =
        new Plan.Outlook(
            Explanations.duration(lifetimeNow),
            Explanations.duration(lifetime),
            limit.id(),
            remarks.isEmpty());
    String first = "its battery empties first, in %s: it sends %s";
    remarks.add(
        new Plan.Remark(
            limit.id(),
            Auto.NAME,
            first.formatted(Explanations.time(lifetime), Explanations.rate(limit.load))));
    return new PlanSummary(remarks, outlook, expected);
  }
}
