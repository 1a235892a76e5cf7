package io.dormouse.analytics.auto;

import io.dormouse.analytics.model.NodeId;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Predicate;

/** A part of the tree whose latencies depend on no other. */
final class Branch {
  private final TreeNode top;
  private final List<TreeNode> nodes;

  Branch(TreeNode top) {
    this.top = top;
    nodes = top.subtree().stream().filter(node -> !node.isSink()).toList();
  }

  NodeId id() {
    return top.id();
  }

  /** Each before its children, and without the sink. */
  List<TreeNode> nodes() {
    return nodes;
  }

  /** Puts a service on trial at each node. */
  void serve(Function<TreeNode, QueueService> services) {
    nodes.forEach(node -> node.service = services.apply(node));
    paceSink();
    LatencyModel.update(top);
  }

  /** Puts one node's service on trial, and keeps it if every node then passes a test. */
  boolean tryOut(TreeNode node, QueueService service, Predicate<TreeNode> test) {
    QueueService before = node.service;
    node.service = service;
    TreeNode changed = node.pacesSink() && paceSink() ? top : node;
    boolean overflows = changed.isSink() && top.service.overflows();
    if (!overflows && LatencyModel.holds(changed, test)) {
      return true;
    }
    node.service = before;
    paceSink();
    LatencyModel.update(changed);
    return false;
  }

  /** What the services on trial come to. */
  BranchPrediction prediction() {
    Map<TreeNode, BranchPrediction.NodePrediction> byNode = new LinkedHashMap<>();
    for (TreeNode node : nodes) {
      byNode.put(
          node,
          new BranchPrediction.NodePrediction(
              node.service.pattern(),
              node.latency(),
              EnergyModel.powerMw(node),
              node.parent.service.overflows()));
    }
    return new BranchPrediction(byNode);
  }

  /** What the settings that the plan starts from come to. */
  BranchPrediction asItIs() {
    serve(node -> QueueService.of(node, node.pattern));
    return prediction();
  }

  /** Has a sleeping sink follow its most wakeful child, and says whether that changed anything. */
  private boolean paceSink() {
    if (!top.isSink()) {
      return false;
    }
    int windows =
        top.children.stream().mapToInt(child -> child.service.pattern().windows()).max().orElse(1);
    if (windows == top.service.pattern().windows()) {
      return false;
    }
    WakePattern built = top.pattern;
    top.service =
        QueueService.of(top, new WakePattern(windows, 0, built.dataWindow(), built.syncWindow()));
    return true;
  }
}
