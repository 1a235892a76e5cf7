package io.dormouse.analytics.auto;

import static java.util.Objects.requireNonNull;

import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Shares out a branch's latency among its relays. All start as wakeful as they can be. Then the one
 * whose battery gains most halves its windows, again and again, until each is held by a target.
 */
final class WakeRateSearch {
  /** Ladders that start from one and from these lie about a tenth apart. */
  private static final List<Integer> BASES = List.of(3, 5, 7, 9, 11, 13, 15);

  private static final int HEAD_START = 2;

  /** Where a target is out of reach, the last bit of speed is not worth the batteries. */
  private static final double BEYOND_REACH = 1.25;

  /** A node that needs a command counts as drawing this much more. */
  private static final double UPHEAVAL = 1.04;

  /** Halving the windows for less than this only slows commands and narrows the margins. */
  private static final double LEAST_SAVING = 1.03;

  private final Branch branch;
  private final Map<TreeNode, WakeOptions> wakeOptions;
  private final double aim;
  private final Instant now;

  WakeRateSearch(Branch branch, Map<TreeNode, WakeOptions> wakeOptions, PlanInput input) {
    this.branch = branch;
    this.wakeOptions = wakeOptions;
    aim = 1 - input.settings().margin();
    now = input.now();
  }

  BranchPrediction best() {
    BranchPrediction first = descend(1, WakePattern.ALWAYS_ON);
    // The first descent shows how high the others need start.
    int busiest =
        first.byNode().values().stream()
            .mapToInt(predicted -> predicted.pattern().windows())
            .max()
            .orElseThrow();
    Stream<BranchPrediction> others =
        BASES.stream().map(base -> descend(base, rungAbove(base, HEAD_START * (long) busiest)));
    return Stream.concat(Stream.of(first), others)
        .min(Comparator.comparingDouble(this::cost))
        .orElseThrow();
  }

  private int rungAbove(int base, long windows) {
    long rung = base;
    while (rung < windows) {
      rung *= 2;
    }
    return rung > branch.nodes().get(0).radio.mostWindows() ? WakePattern.ALWAYS_ON : (int) rung;
  }

  private double cost(BranchPrediction prediction) {
    double lateness = Math.max(1, prediction.lateness(prediction.latest()) / aim);
    // Lateness weighs twice, so that saving energy never pays for it.
    return prediction.sum(
        (node, predicted) -> {
          double upheaval = predicted.pattern().equals(node.pattern) ? 1 : UPHEAVAL;
          return EnergyModel.strain(node, predicted.powerMw() * upheaval * lateness * lateness);
        });
  }

  private BranchPrediction descend(int base, int ceiling) {
    Map<TreeNode, List<QueueService>> ladders = new HashMap<>();
    for (TreeNode node : branch.nodes()) {
      ladders.put(node, usable(node, requireNonNull(wakeOptions.get(node)).ladder(base, ceiling)));
    }
    branch.serve(node -> requireNonNull(ladders.get(node)).get(0));
    Map<TreeNode, Double> allowed = new HashMap<>();
    PriorityQueue<Descent> queue =
        new PriorityQueue<>(Comparator.comparingDouble(Descent::relief).reversed());
    for (TreeNode node : branch.nodes()) {
      double limit = aim * node.latencyTarget();
      allowed.put(node, node.latency() > limit ? BEYOND_REACH * node.latency() : limit);
      Descent.from(node, requireNonNull(ladders.get(node))).ifPresent(queue::add);
    }
    Predicate<TreeNode> inTime = node -> node.latency() <= requireNonNull(allowed.get(node));
    while (!queue.isEmpty()) {
      Descent step = queue.remove();
      if (branch.tryOut(step.node(), step.rungs().get(0), inTime)) {
        Descent.from(step.node(), step.rungs()).ifPresent(queue::add);
      }
    }
    return branch.prediction();
  }

  /**
   * Delivery comes first, so rungs that overflow a queue go. Then the date: rungs too dear for it
   * go, if any is left that reaches it. Latency has what remains.
   */
  private List<QueueService> usable(TreeNode node, List<QueueService> ladder) {
    if (ladder.size() == 1) {
      return ladder;
    }
    List<QueueService> safe = ladder.stream().filter(rung -> !rung.overflows()).toList();
    if (safe.isEmpty()) {
      return ladder.subList(0, 1);
    }
    List<QueueService> lasting =
        safe.stream()
            .filter(rung -> EnergyModel.lasts(node, EnergyModel.powerMw(node, rung.pattern()), now))
            .toList();
    return lasting.isEmpty() ? safe : lasting;
  }

  /** A node's step down to the first of the rungs below it. */
  private record Descent(TreeNode node, List<QueueService> rungs, double relief) {
    static Optional<Descent> from(TreeNode node, List<QueueService> rungs) {
      if (rungs.size() < 2) {
        return Optional.empty();
      }
      double fromMw = EnergyModel.powerMw(node, rungs.get(0).pattern());
      double toMw = EnergyModel.powerMw(node, rungs.get(1).pattern());
      int from = rungs.get(0).pattern().windows();
      // The top rungs can lie close together, so only a halving is judged.
      if (rungs.get(1).pattern().windows() <= from / 2 && fromMw < LEAST_SAVING * toMw) {
        return Optional.empty();
      }
      double relief = EnergyModel.strain(node, fromMw) - EnergyModel.strain(node, toMw);
      return Optional.of(new Descent(node, rungs.subList(1, rungs.size()), relief));
    }
  }
}
