package io.dormouse.analytics.auto;

import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeId;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Moves nodes to other parents, one at a time, while that relieves the batteries. It reckons that
 * every relay listens alike; whether the new tree is really better, a full plan decides.
 */
final class Rerouting {
  private static final int PASSES = 6;

  /** A move must take this share off the strain of the nodes that it relieves. */
  private static final double WORTHWHILE = 0.05;

  /** A new link may be this much worse than the old, which is within what chance explains. */
  private static final double WORSE_LINK = 0.85;

  /** A route may grow by a hop only for a battery that is this many times fuller. */
  private static final double DETOUR_FOR = 1.5;

  private final CollectionTree tree;
  private final PlanInput input;
  private final double relayListeningMw;

  Rerouting(CollectionTree tree, PlanInput input, double relayListeningMw) {
    this.tree = tree;
    this.input = input;
    this.relayListeningMw = relayListeningMw;
  }

  /** Changes the tree, and returns the factor by which it reckons that lifetimes grow. */
  double improve() {
    double before = strain();
    Map<TreeNode, List<TreeNode>> options = new LinkedHashMap<>();
    tree.nodes().forEach(node -> options.put(node, otherParents(node)));

    boolean moved = true;
    for (int pass = 0; pass < PASSES && moved; pass++) {
      moved = false;
      for (Map.Entry<TreeNode, List<TreeNode>> option : options.entrySet()) {
        moved |= moveToBest(option.getKey(), option.getValue());
      }
    }
    tree.settle();
    return EnergyModel.gain(before, strain());
  }

  private double strain() {
    return tree.nodes().stream().mapToDouble(node -> strain(node, node.load, node.isRelay())).sum();
  }

  private List<TreeNode> otherParents(TreeNode node) {
    if (!node.canSet(Knob.PARENT) || node.depth == 1 || !answers(node)) {
      return List.of();
    }
    Optional<NodeId> named = node.settings.get(Knob.PARENT);
    return node.neighbours.stream()
        .filter(other -> other.inStepWith(node) && answers(other))
        // A node that does not use the parent that it was given has found it dead.
        .filter(other -> other == node.parent || !named.equals(Optional.of(other.id())))
        .filter(other -> tree.link(node, other).orElse(0) >= WORSE_LINK * node.link)
        .toList();
  }

  private boolean answers(TreeNode node) {
    return input.isAlive(node) && !input.estimates().estimate(node.id()).isDeaf(input.now());
  }

  private boolean moveToBest(TreeNode node, List<TreeNode> parents) {
    TreeNode best = node.parent;
    double mostRelief = 0;
    for (TreeNode parent : parents) {
      double relief = parent != node.parent && mayTake(node, parent) ? relief(node, parent) : 0;
      if (relief > mostRelief) {
        mostRelief = relief;
        best = parent;
      }
    }
    if (mostRelief == 0) {
      return false;
    }
    carry(node, -node.load);
    node.parent.children.remove(node);
    node.parent = best;
    best.children.add(node);
    carry(node, node.load);
    node.subtree().forEach(below -> below.depth = below.parent.depth + 1);
    return true;
  }

  /** Neither can be below the node, so no move closes a loop. */
  private static boolean mayTake(TreeNode node, TreeNode parent) {
    return parent.depth < node.depth
        || (parent.depth == node.depth
            && weakestOnRoute(parent) > DETOUR_FOR * weakestOnRoute(node.parent));
  }

  private static double weakestOnRoute(TreeNode from) {
    double joules = Double.POSITIVE_INFINITY;
    for (TreeNode at = from; !at.isSink(); at = at.parent) {
      joules = Math.min(joules, at.joulesLeft);
    }
    return joules;
  }

  /** The fall in strain along both routes, up to where they meet; zero if it is not worthwhile. */
  private double relief(TreeNode node, TreeNode newParent) {
    double relieved = 0;
    double relief = 0;
    TreeNode from = node.parent;
    TreeNode to = newParent;
    while (from != to) {
      if (from.depth >= to.depth) {
        boolean staysRelay = from != node.parent || from.children.size() > 1;
        double before = strain(from, from.load, true);
        relieved += before;
        relief += before - strain(from, from.load - node.load, staysRelay);
        from = from.parent;
      } else {
        relief += strain(to, to.load, to.isRelay()) - strain(to, to.load + node.load, true);
        to = to.parent;
      }
    }
    return relief > WORTHWHILE * relieved ? relief : 0;
  }

  private double strain(TreeNode node, double load, boolean relays) {
    return EnergyModel.strain(
        node, EnergyModel.unavoidableMw(node, load) + (relays ? relayListeningMw : 0));
  }

  private static void carry(TreeNode node, double load) {
    for (TreeNode at = node.parent; !at.isSink(); at = at.parent) {
      at.load += load;
    }
  }
}
