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
   * Whether a policy may give the mesh this duty cycle. It is the period that counts, since a wake
   * that was found shorter than any that may be set makes the same duty cycle need a longer one.
   */
  public boolean allows(DutyCycle duty, MeshTraits mesh) {
    return mesh.cycle().at(duty).period().compareTo(bound(mesh)) <= 0;
  }

  /** The least duty cycle that a policy may give the mesh. */
  public DutyCycle leastDuty(MeshTraits mesh) {
    DutyCycle least = mesh.cycle().leastDutyWithin(bound(mesh));
    DutyCycle running = mesh.cycle().duty();
    return allows(running, mesh) && (running.compareTo(least) < 0 || !allows(least, mesh))
        ? running
        : least;
  }

  /** Where the commissioned period misses the latency targets already, that one stands. */
  private Duration bound(MeshTraits mesh) {
    return Durations.max(longestPeriod(), mesh.foundPeriod());
  }

  private static Duration longestPeriod(Node node) {
    MeshTraits mesh = node.capabilities().mesh();
    return node.targets().latencyP95().dividedBy(mesh == null ? 1 : mesh.wakesPerSample());
  }
}
