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
final class Station {
  final Node node;
  final Hardware radio;

  /** What the plan starts from. */
  final NodeSettings settings;

  final Rhythm rhythm;
  final List<Station> children = new ArrayList<>();
  final List<Station> neighbours = new ArrayList<>();

  /** The sink is its own parent. */
  Station parent = this;

  /** The parent that the plan starts from. */
  Station formerParent = this;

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

  /** How it serves its children under the rhythm on trial. */
  Service service;

  /** From the start of one of its windows to the sink. */
  Delay onward = Delay.NONE;

  /** The modelled 95th percentile for its own readings, before correction. */
  double modelledLatency;

  private final Predicate<Knob<?>> allowed;

  Station(Node node, Hardware radio, NodeSettings settings, Predicate<Knob<?>> allowed) {
    this.node = node;
    this.radio = radio;
    this.settings = settings;
    this.allowed = allowed;
    rhythm = Rhythm.of(settings, radio);
    burst = settings.get(Knob.BURST).orElse(1);
    service = Service.idle(rhythm);
  }

  NodeId id() {
    return node.id();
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
    return depth == 1 && !parent.rhythm.alwaysOn();
  }

  boolean canSet(Knob<?> knob) {
    return node.capabilities().supports(knob) && !node.pinned().has(knob) && allowed.test(knob);
  }

  List<NodeId> schedules() {
    Report report = node.report();
    return report == null ? List.of() : report.schedules();
  }

  /** Whether the two count their windows from the same origin. */
  boolean inStepWith(Station other) {
    return radio.superframe() == other.radio.superframe()
        && !schedules().isEmpty()
        && !other.schedules().isEmpty()
        && schedules().get(0).equals(other.schedules().get(0));
  }

  double latency() {
    return modelledLatency * correction;
  }

  double latencyTarget() {
    return Durations.seconds(node.targets().latencyP95());
  }

  /** This station and all below it, each before its children. */
  List<Station> subtree() {
    List<Station> order = new ArrayList<>(List.of(this));
    for (int i = 0; i < order.size(); i++) {
      order.addAll(order.get(i).children);
    }
    return order;
  }
}
