package io.dormouse.analytics.auto;

import static java.util.Objects.requireNonNull;

import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.policy.Plan;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BinaryOperator;

/** Names the node or link that keeps a branch from its targets. */
record Shortfalls(BranchPrediction prediction, Instant now) {
  List<Plan.Remark> remarks() {
    List<Plan.Remark> remarks = new ArrayList<>();
    Map<TreeNode, TreeNode> latestBehind = new LinkedHashMap<>();
    for (TreeNode node : prediction.byNode().keySet()) {
      if (prediction.of(node).overflows() && isBusiestChild(node)) {
        remarks.add(remark(node, "limits delivery: " + link(node) + ", and may overflow"));
      }
      if (!EnergyModel.lasts(node, prediction.of(node).powerMw(), now)) {
        remarks.add(
            remark(
                node,
                "cannot last until %s and still deliver: its battery holds %s"
                    .formatted(
                        LocalDate.ofInstant(
                            requireNonNull(node.snapshot.targets().lastUntil()), ZoneOffset.UTC),
                        Explanations.time(prediction.lifetimeSeconds(node)))));
      }
      if (prediction.lateness(node) > 1) {
        latestBehind.merge(
            slowestHop(node),
            node,
            BinaryOperator.maxBy(Comparator.comparingDouble(prediction::lateness)));
      }
    }
    latestBehind.forEach(
        (hop, late) ->
            remarks.add(
                remark(
                    hop,
                    "limits latency: %s%s; %s"
                        .formatted(
                            link(hop),
                            restraint(hop.parent),
                            Explanations.late(late, prediction)))));
    return remarks;
  }

  private static boolean isBusiestChild(TreeNode node) {
    return node
        == Collections.max(node.parent.children, Comparator.comparingDouble(child -> child.load));
  }

  /** The sender on a node's route whose hop adds most. */
  private TreeNode slowestHop(TreeNode from) {
    TreeNode slowest = from;
    for (TreeNode at = from; !at.isSink(); at = at.parent) {
      slowest = added(at) > added(slowest) ? at : slowest;
    }
    return slowest;
  }

  private double added(TreeNode sender) {
    return prediction.of(sender).latency()
        - (sender.parent.isSink() ? 0 : prediction.of(sender.parent).latency());
  }

  private static String link(TreeNode sender) {
    return "the link to %s carries %s, with %d %% of attempts answered"
        .formatted(
            sender.parent.id(), Explanations.rate(sender.load), Math.round(100 * sender.link));
  }

  /** Why a receiver does not simply wake more often. */
  private String restraint(TreeNode receiver) {
    if (receiver.isSink() || prediction.of(receiver).pattern().alwaysOn()) {
      return "";
    }
    if (!receiver.canSet(Knob.DUTY)) {
      return ", and the duty cycle of " + receiver.id() + " is pinned or cannot be set at present";
    }
    return receiver.snapshot.targets().lastUntil() == null
        ? ""
        : ", and " + receiver.id() + " must sleep to reach its date";
  }

  private static Plan.Remark remark(TreeNode node, String text) {
    return new Plan.Remark(node.id(), Auto.NAME, text);
  }
}
