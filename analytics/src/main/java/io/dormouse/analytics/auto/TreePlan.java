package io.dormouse.analytics.auto;

import static java.util.Objects.requireNonNull;

import io.dormouse.analytics.model.Knob;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** One tree, with each of its branches as it is and at its best. */
record TreePlan(CollectionTree tree, List<Option> options, Map<TreeNode, WakeOptions> wakeOptions) {
  /** Enough to empty most queues, without holding the channel for long. */
  private static final int BURST = 32;

  /** A leaf starts to stand by only with this much life to spare, so that it can go on. */
  private static final double SPARE = 1.3;

  record Option(Branch branch, BranchPrediction kept, BranchPrediction best) {}

  static TreePlan of(CollectionTree tree, PlanInput input) {
    List<Branch> branches = tree.branches().stream().map(Branch::new).toList();
    List<BranchPrediction> kept = branches.stream().map(Branch::asItIs).toList();
    Stagger stagger = new Stagger(tree);
    Map<TreeNode, WakeOptions> wakeOptions = new HashMap<>();
    for (TreeNode node : tree.nodes()) {
      wakeOptions.put(node, new WakeOptions(node, stagger.lead(node), input));
      if (node.canSet(Knob.BURST)) {
        node.burst = Math.min(BURST, input.limits().longestBurst());
      }
    }
    tree.sink.service = QueueService.of(tree.sink, tree.sink.pattern);
    List<Option> options = new ArrayList<>();
    for (int i = 0; i < branches.size(); i++) {
      Branch branch = branches.get(i);
      options.add(
          new Option(branch, kept.get(i), new WakeRateSearch(branch, wakeOptions, input).best()));
    }
    double firstDeath =
        options.stream().mapToDouble(option -> option.best().firstDeathSeconds()).min().orElse(0);
    options.replaceAll(
        option ->
            new Option(
                option.branch(),
                option.kept(),
                option.best().with(leaf -> standby(leaf, wakeOptions, firstDeath, input))));
    return new TreePlan(tree, options, wakeOptions);
  }

  /** A leaf that an orphan could turn to stands by, if it will outlive the site all the same. */
  private static Optional<WakePattern> standby(
      TreeNode node, Map<TreeNode, WakeOptions> wakeOptions, double firstDeath, PlanInput input) {
    if (node.isRelay()
        || node.pacesSink()
        || node.welcomes
        || node.neighbours.stream().noneMatch(other -> other.depth >= Math.max(2, node.depth))) {
      return Optional.empty();
    }
    WakePattern pattern = requireNonNull(wakeOptions.get(node)).standby().pattern();
    double powerMw = EnergyModel.powerMw(node, pattern);
    double spare = pattern.windows() == node.pattern.windows() ? 1 : SPARE;
    boolean affordable =
        EnergyModel.lifetimeSeconds(node, powerMw) >= spare * firstDeath
            && EnergyModel.lasts(node, powerMw, input.now());
    return affordable ? Optional.of(pattern) : Optional.empty();
  }

  double strain() {
    return options.stream().mapToDouble(option -> option.best().strain()).sum();
  }

  /** The worst latency, as a multiple of its target. */
  double lateness() {
    return options.stream()
        .mapToDouble(option -> option.best().lateness(option.best().latest()))
        .max()
        .orElse(0);
  }

  /** What a relay spends on listening, on average. */
  double relayListeningMw() {
    return options.stream()
        .flatMap(option -> option.best().byNode().entrySet().stream())
        .filter(predicted -> predicted.getKey().isRelay())
        .mapToDouble(
            predicted ->
                EnergyModel.listeningMw(predicted.getKey().radio, predicted.getValue().pattern()))
        .average()
        .orElse(0);
  }
}
