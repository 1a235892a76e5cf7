package io.dormouse.analytics.model;

import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** The nodes of a fleet that share the cycle of a DigiMesh network, and what binds that cycle. */
public final class MeshNodes {
  private final List<Node> members;

  public MeshNodes(Fleet fleet) {
    members =
        fleet.nodes().values().stream().filter(node -> node.capabilities().mesh() != null).toList();
  }

  /** In order of id; empty if the fleet is no such network. */
  public List<Node> all() {
    return members;
  }

  /** What keeps policies off one member's sleep keeps them off the cycle of all. */
  public Optional<String> whyCycleIsNotTuned() {
    for (Node node : members) {
      MeshTraits mesh = node.capabilities().mesh();
      if (mesh != null && !mesh.policiesTuneCycle()) {
        return node.capabilities().whyNotTuned(Knob.DUTY);
      }
      StockTraits stock = node.capabilities().stock();
      if (stock != null && stock.sketch()) {
        return Optional.of("a sketch drives node " + node.id() + ", which shares the cycle");
      }
      if (node.pinned().has(Knob.DUTY)) {
        return Optional.of("an operator has set the cycle, on node " + node.id());
      }
    }
    return Optional.empty();
  }

  /** The longest period under which each node's samples meet its latency target. */
  public Duration longestPeriod() {
    return members.stream()
        .map(MeshNodes::longestPeriod)
        .min(Comparator.naturalOrder())
        .orElseThrow();
  }

  /**
   * The least duty cycle that a policy may give the mesh. Where the cycle that it was found with
   * misses the latency target already, that one stands.
   */
  public DutyCycle leastDuty(Node member, MeshCycle cycle) {
    DutyCycle least = cycle.leastDutyWithin(longestPeriod());
    return member
        .initial()
        .get(Knob.DUTY)
        .filter(found -> found.compareTo(least) < 0)
        .orElse(least);
  }

  private static Duration longestPeriod(Node node) {
    MeshTraits mesh = node.capabilities().mesh();
    return node.targets().latencyP95().dividedBy(mesh == null ? 1 : mesh.wakesPerSample());
  }
}
