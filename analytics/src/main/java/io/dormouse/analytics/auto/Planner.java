package io.dormouse.analytics.auto;

import io.dormouse.analytics.model.NodeId;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Finds the best settings for a site, and decides which are worth their commands. */
final class Planner {
  /** The least gain in lifetime, or in a branch's total energy, that is worth any upheaval. */
  static final double WORTHWHILE = 1.1;

  /** New routes get a full plan only if a rough reckoning gains this much. */
  private static final double PROMISING = 1.04;

  /** Latency that another plan would cut by less than this is as good as it gets. */
  private static final double FASTER = 1.15;

  private static final double MUCH_MORE = 1.5;

  private final PlanInput input;
  private final PendingSteps pendingSteps;
  private final SavingsHoldOff holdOff;

  /**
   * The outcome of planning.
   *
   * @param waitingSince since when a saving has been in sight, for each branch and for new routes
   */
  record Decision(
      List<Step> steps, List<BranchPrediction> predictions, Map<NodeId, Instant> waitingSince) {}

  Planner(PlanInput input, PendingSteps pendingSteps, Map<NodeId, Instant> waitingSince) {
    this.input = input;
    this.pendingSteps = pendingSteps;
    holdOff = new SavingsHoldOff(input, waitingSince);
  }

  /** Needs a node that has described its radio. */
  Decision decide() {
    TreePlan treePlan = TreePlan.of(tree(), input);
    Optional<TreePlan> rerouted =
        rerouted(treePlan).filter(other -> holdOff.isTimeToMove(treePlan, other));
    TreePlan chosen = rerouted.orElse(treePlan);
    StepBuilder steps = new StepBuilder(input, chosen);
    List<BranchPrediction> predictions = new ArrayList<>();
    for (TreePlan.Option option : chosen.options()) {
      Optional<String> trouble = trouble(option);
      boolean saves = saves(option);
      boolean moves = option.branch().nodes().stream().anyMatch(TreeNode::isMoved);
      boolean go =
          moves
              || trouble.isPresent()
              || (saves && (rerouted.isPresent() || holdOff.isTimeToSave(option)));
      if (go) {
        steps.adopt(
            option, trouble.orElse(moves ? "routes change" : "a saving repays its commands"));
      } else {
        steps.keep(option);
      }
      predictions.add(go || saves || trouble.isPresent() ? option.best() : option.kept());
    }
    return new Decision(steps.toList(), predictions, holdOff.waitingSince());
  }

  private CollectionTree tree() {
    return CollectionTree.of(input, pendingSteps::goal).orElseThrow();
  }

  private Optional<TreePlan> rerouted(TreePlan treePlan) {
    CollectionTree tree = tree();
    if (input.forming()
        || treePlan.options().isEmpty()
        || new Rerouting(tree, input, treePlan.relayListeningMw()).improve() < PROMISING) {
      return Optional.empty();
    }
    TreePlan other = TreePlan.of(tree, input);
    boolean better =
        EnergyModel.gain(treePlan.strain(), other.strain()) > WORTHWHILE
            && other.lateness() <= Math.max(alarm(), treePlan.lateness());
    return better ? Optional.of(other) : Optional.empty();
  }

  /** Why a branch cannot stay as it is, if the best plan would do better. */
  private Optional<String> trouble(TreePlan.Option option) {
    BranchPrediction kept = option.kept();
    BranchPrediction best = option.best();
    TreeNode late = null;
    for (TreeNode node : option.branch().nodes()) {
      if (node.welcomes && best.of(node).pattern().windows() > MUCH_MORE * node.pattern.windows()) {
        return Optional.of("nodes behind " + node.id() + " are not getting through");
      }
      if (kept.of(node).overflows() && !best.of(node).overflows()) {
        return Optional.of("queues towards " + node.parent.id() + " could overflow");
      }
      if (!lasts(kept, node) && lasts(best, node)) {
        return Optional.of("the battery of " + node.id() + " would not reach its date");
      }
      int window = kept.of(node).pattern().dataWindow();
      if (window < input.estimates().clocks().leastWindow()
          && window < best.of(node).pattern().dataWindow()) {
        return Optional.of("packets miss narrow windows, as if clocks were off");
      }
      double lateness = kept.lateness(node);
      if (lateness > alarm()
          && (best.lateness(node) <= 1 - input.settings().margin()
              || lateness > FASTER * best.lateness(node))
          && (late == null || lateness > kept.lateness(late))) {
        late = node;
      }
    }
    return Optional.ofNullable(late).map(node -> Explanations.late(node, kept));
  }

  /** Two thirds of the margin is there to be used up before anything is changed. */
  private double alarm() {
    return 1 - input.settings().margin() / 3;
  }

  private boolean lasts(BranchPrediction prediction, TreeNode node) {
    return EnergyModel.lasts(node, prediction.of(node).powerMw(), input.now());
  }

  private boolean saves(TreePlan.Option option) {
    BranchPrediction kept = option.kept();
    BranchPrediction best = option.best();
    double gain = EnergyModel.gain(kept.strain(), best.strain());
    boolean idleLeaf =
        option.branch().nodes().stream()
            .filter(node -> !node.isRelay() && !node.pacesSink() && input.isAlive(node))
            .anyMatch(leaf -> kept.of(leaf).powerMw() > WORTHWHILE * best.of(leaf).powerMw());
    boolean thrifty = gain >= 1 && kept.powerMw() > WORTHWHILE * best.powerMw();
    return gain > WORTHWHILE || thrifty || idleLeaf;
  }
}
