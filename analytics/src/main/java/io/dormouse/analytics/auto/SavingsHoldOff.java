package io.dormouse.analytics.auto;

import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeId;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Decides, for one plan, which savings have been in sight for long enough to be taken. */
final class SavingsHoldOff {
  /** A gain from which a saving waits for no longer than the site's patience. */
  private static final double LARGE_GAIN = 1.35;

  /** A saving is taken once it would have paid for its commands this many times. */
  private static final double PAYBACKS = 2;

  /** Any state of a site is taken to last at least this long. */
  private static final double GRANTED_SECONDS = 120;

  /** A command, its answer, the end of probation, and the reports that follow a change. */
  private static final int FRAMES_PER_COMMAND = 6;

  /** Stands for new routes among the branches. It is the broadcast address, which none has. */
  private static final NodeId ROUTES = NodeId.ofShort(0xFFFF);

  private final PlanInput input;
  private final Map<NodeId, Instant> waitingBefore;
  private final Map<NodeId, Instant> waitingSince = new HashMap<>();

  SavingsHoldOff(PlanInput input, Map<NodeId, Instant> waitingBefore) {
    this.input = input;
    this.waitingBefore = waitingBefore;
  }

  /** Since when each saving that still waits has been in sight. */
  Map<NodeId, Instant> waitingSince() {
    return waitingSince;
  }

  boolean isTimeToSave(TreePlan.Option option) {
    double gain =
        Math.max(
            EnergyModel.gain(option.kept().strain(), option.best().strain()),
            option.kept().powerMw() / option.best().powerMw());
    return isTime(option.branch().id(), option.branch().nodes(), gain, paybackSeconds(option));
  }

  boolean isTimeToMove(TreePlan from, TreePlan to) {
    List<TreeNode> nodes = to.tree().nodes();
    double commandsMj =
        nodes.stream().filter(TreeNode::isMoved).mapToDouble(SavingsHoldOff::commandMj).sum();
    // New routes save no energy. They take this share of it off the batteries that matter.
    double gain = EnergyModel.gain(from.strain(), to.strain());
    double powerMw = to.options().stream().mapToDouble(option -> option.best().powerMw()).sum();
    return isTime(ROUTES, nodes, gain, commandsMj / (powerMw * (gain - 1)));
  }

  /**
   * A saving waits until it would have repaid its commands. Unless it is the first, it also waits
   * in case what it rests on passes, and the smaller it is the longer.
   */
  private boolean isTime(NodeId key, List<TreeNode> nodes, double gain, double paybackSeconds) {
    Instant now = input.now();
    Instant since = waitingBefore.getOrDefault(key, now);
    double stretch =
        Math.max(1, Math.pow((LARGE_GAIN - 1) / (Math.max(Planner.WORTHWHILE, gain) - 1), 2));
    double patience =
        nodes.stream().anyMatch(SavingsHoldOff::isTuned)
            ? stretch * Durations.seconds(input.settings().patience())
            : 0;
    double waited = Durations.seconds(Duration.between(since, now));
    boolean due =
        !input.forming()
            && nodes.stream().noneMatch(this::isInDoubt)
            && waited >= patience
            && waited + GRANTED_SECONDS >= PAYBACKS * paybackSeconds;
    if (!due) {
      waitingSince.put(key, since);
    }
    return due;
  }

  /** An old report may hide a child, and a relay that does not answer may be in a jam. */
  private boolean isInDoubt(TreeNode node) {
    NodeEstimate estimate = input.estimates().estimate(node.id());
    return input.isAlive(node)
        && ((isTuned(node) && estimate.isStale())
            || (node.isRelay() && estimate.isDeaf(input.now())));
  }

  /** Whether this policy has set the node before. It alone sets bursts, and on every node. */
  private static boolean isTuned(TreeNode node) {
    Knob<?> mark = node.canSet(Knob.BURST) ? Knob.BURST : Knob.DUTY;
    return node.snapshot.desired().differingFrom(node.snapshot.initial()).has(mark);
  }

  private static double paybackSeconds(TreePlan.Option option) {
    BranchPrediction kept = option.kept();
    BranchPrediction best = option.best();
    return best.sum(
            (node, predicted) -> predicted.pattern().equals(node.pattern) ? 0 : commandMj(node))
        / best.sum((node, predicted) -> Math.max(0, kept.of(node).powerMw() - predicted.powerMw()));
  }

  private static double commandMj(TreeNode node) {
    int frames = FRAMES_PER_COMMAND * node.depth;
    return EnergyModel.trafficMw(node.radio, frames, frames, node.link);
  }
}
