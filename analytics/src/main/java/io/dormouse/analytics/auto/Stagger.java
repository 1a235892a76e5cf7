package io.dormouse.analytics.auto;

import io.dormouse.analytics.model.Knob;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Has each relay wake just before its parent, so that a reading crosses the tree in one sweep, and
 * at another moment than the relays around it. Leads do not depend on traffic or duty cycles, and
 * one that still serves is kept, so they seldom cost a command.
 */
final class Stagger {
  /** The share of the latency target that the gaps along a route should take. */
  private static final double SHARE_OF_TARGET = 0.05;

  private static final int TYPICAL_WINDOW = 15;
  private static final int FEWEST_EXCHANGES = 2;
  private static final int MOST_EXCHANGES = 12;

  /** A relay wakes up to this many gaps before its parent, to keep clear of its neighbours. */
  private static final int LANES = 3;

  /** Before a sink that is always on, a longer lead delays nothing. */
  private static final int FREE_LANES = 12;

  private final Map<TreeNode, Double> leads = new HashMap<>();
  private final Map<TreeNode, Double> gaps = new HashMap<>();

  Stagger(CollectionTree tree) {
    for (TreeNode top : tree.branches()) {
      List<TreeNode> branch = top.subtree();
      int depth = branch.get(branch.size() - 1).depth;
      double target =
          branch.stream()
              .skip(top.isSink() ? 1 : 0)
              .mapToDouble(TreeNode::latencyTarget)
              .min()
              .orElseThrow();
      for (TreeNode node : branch) {
        if (node.isRelay() || node.pacesSink()) {
          leads.put(node, place(node, gap(node.radio, SHARE_OF_TARGET * target / depth)));
        } else {
          gaps.put(node, gap(node.radio, SHARE_OF_TARGET * target / depth));
        }
      }
    }
  }

  /** A leaf is in nobody's way, so it keeps any lead that it has. */
  double lead(TreeNode node) {
    Double gap = gaps.get(node);
    double present = node.pattern.lead();
    return gap == null || present != 0 ? leads.getOrDefault(node, present) : place(node, gap);
  }

  private static double gap(RadioModel radio, double affordable) {
    double least = radio.part(TYPICAL_WINDOW) + FEWEST_EXCHANGES * radio.exchange();
    return Math.max(least, Math.min(affordable, MOST_EXCHANGES * radio.exchange()));
  }

  private double place(TreeNode relay, double gap) {
    double present = relay.pattern.lead();
    if (!relay.canSet(Knob.WAKE_OFFSET)) {
      return present;
    }
    boolean free = relay.parent.isSink() && !relay.pacesSink();
    double parents = lead(relay.parent);
    double lanes = wrapped(relay, present - parents) / gap;
    if (present != 0 && (free || (lanes > 0.6 && lanes < 2 * LANES))) {
      return present;
    }
    Set<TreeNode> near = new LinkedHashSet<>(relay.neighbours);
    relay.neighbours.forEach(neighbour -> near.addAll(neighbour.neighbours));
    double best = 0;
    double leastClash = Double.POSITIVE_INFINITY;
    for (int lane = 1; lane <= (free ? FREE_LANES : LANES); lane++) {
      double lead = wrapped(relay, parents + lane * gap);
      double clash = 0;
      for (TreeNode other : near) {
        Double others = leads.get(other);
        clash += others != null && Math.abs(others - lead) < 0.9 * gap ? other.load : 0;
      }
      if (clash < leastClash) {
        leastClash = clash;
        best = lead;
      }
    }
    // What the node will make of it, since offsets travel in whole milliseconds.
    return WakePattern.of(new WakePattern(1, best, 0, 0).toSettings(relay.radio), relay.radio)
        .lead();
  }

  private static double wrapped(TreeNode node, double seconds) {
    double superframe = node.radio.superframe();
    return seconds - superframe * Math.floor(seconds / superframe);
  }
}
