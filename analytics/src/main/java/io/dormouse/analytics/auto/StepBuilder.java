package io.dormouse.analytics.auto;

import static java.util.Objects.requireNonNull;

import io.dormouse.analytics.guard.LinkBudget;
import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.policy.Proposal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;

/** Turns a tree's plan into the commands that lead to it. */
final class StepBuilder {
  /** Lower power also hides a sender from its rivals, so it is kept for the strongest links. */
  private static final int POWER_MARGIN_DB = 10;

  private static final List<Step.Stage> NEAR_TO_FAR =
      List.of(Step.Stage.SAVE_NEAR, Step.Stage.SAVE_MIDWAY, Step.Stage.SAVE_FAR);

  private static final Duration QUIET_REPORT_PERIOD = Duration.ofMinutes(3);

  /** A site with a short superframe was built to answer quickly, and is left so. */
  private static final int QUIET_SUPERFRAMES = 6;

  private final PlanInput input;
  private final TreePlan treePlan;

  private final Set<TreeNode> deserted = new HashSet<>();
  private final List<Step> steps = new ArrayList<>();

  StepBuilder(PlanInput input, TreePlan treePlan) {
    this.input = input;
    this.treePlan = treePlan;
    treePlan.tree().nodes().stream()
        .filter(TreeNode::isMoved)
        .forEach(node -> deserted.add(node.formerParent));
  }

  List<Step> toList() {
    return steps;
  }

  /** Takes a branch to its best. */
  void adopt(TreePlan.Option option, String cause) {
    int deepest = option.branch().nodes().stream().mapToInt(node -> node.depth).max().orElse(1);
    for (TreeNode node : option.branch().nodes()) {
      if (!node.isRelay() && !input.isAlive(node)) {
        continue;
      }
      WakePattern pattern = option.best().of(node).pattern();
      if (input.forming() && !node.isRelay() && !node.welcomes) {
        // Its children may be among the nodes that are yet to be heard.
        continue;
      }
      NodeSettings route = route(node);
      NodeSettings pace = pace(node, pattern);
      Supplier<String> why = () -> cause + ": " + Explanations.pace(node, option.best());
      if (node.isMoved()) {
        add(Step.Stage.MOVE, node, route.with(power(node)), () -> Explanations.move(node));
        add(stage(node, pattern, deepest), node, pace, why);
      } else if (!pace.isEmpty() || lacksPower(node)) {
        add(stage(node, pattern, deepest), node, pace.with(route).with(power(node)), why);
      }
    }
  }

  /** Leaves a branch as it is, but for a node whose new parent needs more power than its old. */
  void keep(TreePlan.Option option) {
    for (TreeNode node : option.branch().nodes()) {
      if (lacksPower(node)) {
        add(Step.Stage.ANY_TIME, node, power(node), () -> Explanations.power(node));
      }
    }
  }

  private Step.Stage stage(TreeNode node, WakePattern pattern, int deepest) {
    if (!node.isRelay() && !node.pacesSink() && !deserted.contains(node)) {
      // A leaf that moves gets all in one command.
      return node.isMoved() ? Step.Stage.MOVE : Step.Stage.ANY_TIME;
    }
    if (pattern.windows() >= node.pattern.windows()) {
      return Step.Stage.PREPARE;
    }
    return NEAR_TO_FAR.get(
        Math.min(
            NEAR_TO_FAR.size() - 1,
            NEAR_TO_FAR.size() * (node.depth - 1) / Math.max(1, deepest - 1)));
  }

  private NodeSettings pace(TreeNode node, WakePattern pattern) {
    NodeSettings wanted = pattern.toSettings(node.radio);
    DutyCycle duty =
        requireNonNull(treePlan.wakeOptions().get(node))
            .allowed(wanted.get(Knob.DUTY).orElseThrow());
    boolean samePace = pattern.windows() == node.pattern.windows();
    return changes(
        node,
        wanted
            .with(Knob.DUTY, duty)
            .with(Knob.BURST, node.burst)
            .with(reporting(node))
            .only(knob -> !(samePace && knob.equals(Knob.DUTY))));
  }

  /**
   * A first hop listens for the gateway once a report period, at about the cost of its sleep. The
   * nodes behind it still report news within a minute, which has it listen sooner.
   */
  private NodeSettings reporting(TreeNode node) {
    Duration built = node.snapshot.initial().get(Knob.REPORT_PERIOD).orElse(null);
    if (built == null) {
      return NodeSettings.NONE;
    }
    Duration quiet =
        Durations.min(
            QUIET_REPORT_PERIOD, node.radio.traits().superframe().multipliedBy(QUIET_SUPERFRAMES));
    boolean worthwhile = node.depth == 1 && quiet.compareTo(built.multipliedBy(2)) >= 0;
    return worthwhile || node.snapshot.desired().has(Knob.REPORT_PERIOD)
        ? NodeSettings.of(
            Knob.REPORT_PERIOD, input.limits().reportPeriod().clamp(worthwhile ? quiet : built))
        : NodeSettings.NONE;
  }

  /** Names a new parent, or frees a node from one that it has had to give up. */
  private static NodeSettings route(TreeNode node) {
    NodeId named = node.settings.get(Knob.PARENT).orElse(node.id());
    if (node.isMoved()) {
      return NodeSettings.of(Knob.PARENT, node.parent.id());
    }
    return named.equals(node.parent.id()) || named.equals(node.id())
        ? NodeSettings.NONE
        : changes(node, NodeSettings.of(Knob.PARENT, node.id()));
  }

  private NodeSettings power(TreeNode node) {
    return changes(
        node,
        LinkBudget.of(node.snapshot, node.parent.id(), input.limits().assumedSensitivityDbm())
            .map(
                link ->
                    link.leastLevelDbm(Math.max(POWER_MARGIN_DB, input.limits().linkMarginDb())))
            .map(dbm -> NodeSettings.of(Knob.TX_POWER_DBM, input.limits().txPowerDbm().clamp(dbm)))
            .orElse(NodeSettings.NONE));
  }

  private boolean lacksPower(TreeNode node) {
    int present = node.settings.get(Knob.TX_POWER_DBM).orElse(Integer.MAX_VALUE);
    return node.snapshot.desired().has(Knob.TX_POWER_DBM)
        && power(node).get(Knob.TX_POWER_DBM).filter(dbm -> dbm > present).isPresent();
  }

  private static NodeSettings changes(TreeNode node, NodeSettings wanted) {
    return wanted.only(node::canSet).differingFrom(node.settings);
  }

  private void add(Step.Stage stage, TreeNode node, NodeSettings settings, Supplier<String> why) {
    if (!settings.isEmpty()) {
      steps.add(new Step(stage, new Proposal(node.id(), settings, Auto.NAME, why.get())));
    }
  }
}
