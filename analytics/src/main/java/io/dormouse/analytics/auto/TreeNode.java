package io.dormouse.analytics.auto;

import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.Node;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.model.Report;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/** A node, or the sink, in the model's tree. It is scratch work that lasts for one plan. */
final class TreeNode {
  final Node snapshot;
  final RadioModel radio;

  /** What the plan starts from. */
  final NodeSettings settings;

  final WakePattern pattern;
  final List<TreeNode> children = new ArrayList<>();
  final List<TreeNode> neighbours = new ArrayList<>();

  /** The sink is its own parent. */
  TreeNode parent = this;

  /** The parent that the plan starts from. */
  TreeNode formerParent = this;

  int depth;

  /** Its own readings a second, and those with all that it forwards. */
  double rate;

  double load;

  /** The chance that a frame to the parent and its answer both arrive. */
  double link = 1;

  /** The share of the pairs of its children that do not hear each other. */
  double hiddenShare;

  /** Whether nodes that the gateway cannot yet hear seem to be waiting behind it. */
  boolean welcomes;

  int burst;
  double joulesLeft = Double.POSITIVE_INFINITY;

  /** What nodes like it are measured to draw beyond the model. */
  double overheadMw;

  /** What latencies on its branch are measured to be, as a multiple of the model's. */
  double correction = 1;

  /** How it serves its children under the wake pattern on trial. */
  QueueService service;

  /** From the start of one of its windows to the sink. */
  Delay onward = Delay.NONE;

  /** The modelled 95th percentile for its own readings, before correction. */
  double modelledLatency;

  private final Predicate<Knob<?>> allowed;

  TreeNode(Node snapshot, RadioModel radio, NodeSettings settings, Predicate<Knob<?>> allowed) {
    this.snapshot = snapshot;
    this.radio = radio;
    this.settings = settings;
    this.allowed = allowed;
    pattern = WakePattern.of(settings, radio);
    burst = settings.get(Knob.BURST).orElse(1);
    service = QueueService.idle(pattern);
  }

  NodeId id() {
    return snapshot.id();
  }

  boolean isSink() {
    return parent == this;
  }

  boolean isMoved() {
    return parent != formerParent;
  }

  boolean isRelay() {
    return !children.isEmpty();
  }

  /** A sink that sleeps wakes as often as the most wakeful of its children. */
  boolean pacesSink() {
    return depth == 1 && !parent.pattern.alwaysOn();
  }

  boolean canSet(Knob<?> knob) {
    return snapshot.capabilities().supports(knob)
        && !snapshot.pinned().has(knob)
        && allowed.test(knob);
  }

  List<NodeId> schedules() {
    Report report = snapshot.report();
    return report == null ? List.of() : report.schedules();
  }

  /** Whether the two count their windows from the same origin. */
  boolean inStepWith(TreeNode other) {
    return radio.superframe() == other.radio.superframe()
        && !schedules().isEmpty()
        && !other.schedules().isEmpty()
        && schedules().get(0).equals(other.schedules().get(0));
  }

  double latency() {
    return modelledLatency * correction;
  }

  double latencyTarget() {
    return Durations.seconds(snapshot.targets().latencyP95());
  }

  /** This node and all below it, each before its children. */
  List<TreeNode> subtree() {
    List<TreeNode> order = new ArrayList<>(List.of(this));
    for (int i = 0; i < order.size(); i++) {
      order.addAll(order.get(i).children);
    }
    return order;
  }
}
