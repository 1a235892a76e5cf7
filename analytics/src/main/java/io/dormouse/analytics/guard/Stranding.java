package io.dormouse.analytics.guard;

import io.dormouse.analytics.model.Fleet;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.MeshNodes;
import io.dormouse.analytics.model.Neighbour;
import io.dormouse.analytics.model.Node;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.model.Report;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Finds the changes that would cut a node off. It remembers those that it has let through. */
final class Stranding {
  private final Fleet fleet;
  private final Limits limits;
  private final Map<NodeId, NodeSettings> admitted = new HashMap<>();

  Stranding(Fleet fleet, Limits limits) {
    this.fleet = fleet;
    this.limits = limits;
  }

  NodeSettings intended(Node node) {
    return node.intended().with(admitted.getOrDefault(node.id(), NodeSettings.NONE));
  }

  /** The safe part of a wish. Adds a note for each knob that is left out. */
  NodeSettings admit(Node node, NodeSettings wish, List<String> notes) {
    NodeSettings safe = wish;
    // Power and schedules are judged on the link to the parent, so the parent comes first.
    for (Knob<?> knob :
        List.of(Knob.PARENT, Knob.TX_POWER_DBM, Knob.SYNCHRONIZER, Knob.SOLE_SCHEDULE)) {
      Optional<String> danger = safe.has(knob) ? danger(knob, node, safe) : Optional.empty();
      if (danger.isPresent()) {
        notes.add(knob + ": " + danger.get());
        safe = safe.only(other -> !other.equals(knob));
      }
    }
    admitted.merge(node.id(), safe, NodeSettings::with);
    return safe;
  }

  private Optional<String> danger(Knob<?> knob, Node node, NodeSettings wish) {
    NodeSettings after = intended(node).with(wish);
    if (node.capabilities().mesh() != null) {
      return dangerToMesh(knob, after);
    }
    Report report = node.report();
    if (report == null) {
      return isHarmless(knob, node, after)
          ? Optional.empty()
          : Optional.of("node " + node.id() + " has not yet reported its links");
    }
    NodeId parent =
        after.get(Knob.PARENT).filter(id -> !id.equals(node.id())).orElse(report.parent());
    if (knob.equals(Knob.PARENT)) {
      return isHarmless(knob, node, after)
          ? Optional.empty()
          : badParent(node, report, parent)
              .or(() -> weakLink(node, parent, after))
              .or(() -> noSharedSchedule(report, parent, after));
    }
    if (knob.equals(Knob.TX_POWER_DBM)) {
      boolean rises = power(intended(node)) < power(after);
      return rises ? Optional.empty() : weakLink(node, parent, after);
    }
    if (knob.equals(Knob.SYNCHRONIZER)) {
      return unheardSchedule(report, after.get(Knob.SYNCHRONIZER).orElseThrow())
          .or(
              () ->
                  wish.has(Knob.SOLE_SCHEDULE)
                      ? Optional.empty()
                      : noSharedSchedule(report, parent, after));
    }
    return noSharedSchedule(report, parent, after);
  }

  /** A mesh chooses its own routes, so its dialect measures the links before it lowers a power. */
  private Optional<String> dangerToMesh(Knob<?> knob, NodeSettings after) {
    return after
        .get(Knob.SYNCHRONIZER)
        .filter(id -> knob.equals(Knob.SYNCHRONIZER) && !id.equals(fleet.sink()))
        .filter(id -> new MeshNodes(fleet).all().stream().noneMatch(node -> node.id().equals(id)))
        .map(
            id ->
                id
                    + " is neither in this DigiMesh network nor the gateway's module, "
                    + fleet.sink());
  }

  private static boolean isHarmless(Knob<?> knob, Node node, NodeSettings after) {
    if (knob.equals(Knob.PARENT)) {
      return after.get(Knob.PARENT).orElseThrow().equals(node.id());
    }
    if (knob.equals(Knob.TX_POWER_DBM)) {
      return isFullPower(node, after) || power(after) >= power(node.intended());
    }
    return knob.equals(Knob.SOLE_SCHEDULE) && !after.get(Knob.SOLE_SCHEDULE).orElseThrow();
  }

  private Optional<String> badParent(Node node, Report report, NodeId parent) {
    if (!parent.equals(report.parent()) && neighbour(report, parent).isEmpty()) {
      List<NodeId> heard = report.neighbours().stream().map(Neighbour::id).toList();
      return Optional.of(parent + " is not among the node's neighbours " + heard);
    }
    if (routesThrough(parent, node.id())) {
      return Optional.of(parent + " routes through " + node.id() + ", which would make a loop");
    }
    // The node's own report came by way of its present parent.
    boolean proven = parent.equals(report.parent()) && fleet.nodes().containsKey(parent);
    return (proven || hasKnownRoute(parent))
        ? Optional.empty()
        : Optional.of(parent + " has no known route to the gateway");
  }

  /** A hop that has not reported yet may well send through the very node that is to follow it. */
  private boolean hasKnownRoute(NodeId start) {
    Set<NodeId> seen = new HashSet<>();
    NodeId id = start;
    while (!id.equals(fleet.sink())) {
      Report report = Optional.ofNullable(fleet.nodes().get(id)).map(Node::report).orElse(null);
      if (report == null || !seen.add(id)) {
        return false;
      }
      id = report.hops() <= 1 ? fleet.sink() : report.parent();
    }
    return true;
  }

  // While a command is under way, either the reported or the intended parent may be in force.
  private boolean routesThrough(NodeId start, NodeId via) {
    Set<NodeId> seen = new HashSet<>();
    Deque<NodeId> open = new ArrayDeque<>(List.of(start));
    while (!open.isEmpty() && !seen.contains(via)) {
      NodeId id = open.pop();
      Node hop = fleet.nodes().get(id);
      if (seen.add(id) && hop != null) {
        Optional.ofNullable(hop.report()).map(Report::parent).ifPresent(open::push);
        intended(hop).get(Knob.PARENT).ifPresent(open::push);
      }
    }
    return seen.contains(via);
  }

  private Optional<String> weakLink(Node node, NodeId parent, NodeSettings after) {
    if (isFullPower(node, after)) {
      return Optional.empty();
    }
    Optional<LinkBudget> link = LinkBudget.of(node, parent, limits.assumedSensitivityDbm());
    if (link.isEmpty()) {
      return power(after) == power(intended(node))
          ? Optional.empty()
          : Optional.of("the strength of the link to " + parent + " is not known");
    }
    int least = link.get().leastLevelDbm(limits.linkMarginDb());
    return power(after) >= least
        ? Optional.empty()
        : Optional.of(
            "the link to " + parent + " needs at least " + least + " dBm, not " + power(after));
  }

  private static Optional<String> unheardSchedule(Report report, NodeId target) {
    boolean heard =
        report.schedules().contains(target)
            || report.neighbours().stream().anyMatch(other -> target.equals(other.synchronizer()));
    return heard ? Optional.empty() : Optional.of("the node hears no schedule of " + target);
  }

  private Optional<String> noSharedSchedule(Report report, NodeId parent, NodeSettings after) {
    Optional<NodeId> kept =
        after.get(Knob.SYNCHRONIZER).or(() -> report.schedules().stream().findFirst());
    if (!after.get(Knob.SOLE_SCHEDULE).orElse(false) || kept.isEmpty()) {
      return Optional.empty();
    }
    List<NodeId> parents =
        Optional.ofNullable(fleet.nodes().get(parent))
            .map(Node::report)
            .map(Report::schedules)
            .orElseGet(
                () -> neighbour(report, parent).map(Neighbour::synchronizer).stream().toList());
    return parents.isEmpty() || parents.contains(kept.get())
        ? Optional.empty()
        : Optional.of("parent " + parent + " does not follow the schedule of " + kept.get());
  }

  private static Optional<Neighbour> neighbour(Report report, NodeId id) {
    return report.neighbours().stream().filter(other -> other.id().equals(id)).findFirst();
  }

  private static boolean isFullPower(Node node, NodeSettings settings) {
    List<Integer> levels = node.capabilities().txPowersDbm();
    return power(settings)
        >= (levels.isEmpty() ? Integer.MAX_VALUE : levels.get(levels.size() - 1));
  }

  /** A node whose power was never set sends at full power. */
  private static int power(NodeSettings settings) {
    return settings.get(Knob.TX_POWER_DBM).orElse(Integer.MAX_VALUE);
  }
}
