package io.dormouse.analytics.rule;

import io.dormouse.analytics.model.Fleet;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.Neighbour;
import io.dormouse.analytics.model.Node;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.model.Report;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * SUA: moves each group of nodes that hear one another onto one schedule.
 *
 * <p>A node first adopts the target and keeps its old schedules. It drops them only when every live
 * neighbour has itself reported the target. Either step is safe whatever else is lost, and both
 * follow from reports and desired settings alone, so a restarted gateway carries on.
 *
 * @param known the primary schedules seen in the last round
 * @param lastNew when a schedule last joined them
 */
record Unification(RuleSettings.Unify settings, Set<NodeId> known, Instant lastNew)
    implements Rule {

  Unification(RuleSettings.Unify settings) {
    this(settings, Set.of(), Instant.EPOCH);
  }

  @Override
  public Rule apply(RuleRound round) {
    Set<NodeId> movable = new HashSet<>();
    round.nodesWith(Knob.SYNCHRONIZER, RuleName.UNIFY).forEach(node -> movable.add(node.id()));
    if (isDone(round.fleet())) {
      return this;
    }
    NeighbourGraph graph = round.graph();
    Set<NodeId> primaries = new HashSet<>();
    graph.nodes().forEach(node -> primary(node).ifPresent(primaries::add));
    Instant now = round.fleet().now();
    Instant since = known.containsAll(primaries) && !lastNew.isAfter(now) ? lastNew : now;
    boolean mayChoose = !now.isBefore(since.plus(settings.settle()));
    Optional<NodeId> sinks = sinkSchedule(round);
    for (List<Node> all : groups(graph)) {
      List<Node> group = all.stream().filter(round::isLive).toList();
      List<Node> free = group.stream().filter(node -> movable.contains(node.id())).toList();
      sinks
          .or(() -> chosen(all, followers(group)))
          .or(
              () ->
                  mayChoose && !free.isEmpty()
                      ? Optional.of(choose(round, group, free))
                      : Optional.empty())
          .ifPresent(target -> free.forEach(node -> move(round, node, target)));
    }
    return new Unification(settings, primaries, since);
  }

  static Optional<NodeId> primary(Node node) {
    return NeighbourGraph.report(node).schedules().stream().findFirst();
  }

  /** The state in which a site spends its life, told without the cost of building its topology. */
  private static boolean isDone(Fleet fleet) {
    Set<NodeId> followed = new HashSet<>();
    Set<NodeId> targets = new HashSet<>();
    for (Node node : fleet.nodes().values()) {
      node.desired().get(Knob.SYNCHRONIZER).ifPresent(targets::add);
      Report report = node.report();
      if (report == null || report.schedules().isEmpty()) {
        continue;
      }
      NodeId schedule = report.schedules().get(0);
      followed.add(schedule);
      if (report.schedules().size() > 1
          || report.neighbours().stream()
              .anyMatch(
                  other ->
                      other.synchronizer() != null && !schedule.equals(other.synchronizer()))) {
        return false;
      }
    }
    return targets.containsAll(followed);
  }

  private static boolean isOn(Node node, NodeId target) {
    return primary(node).filter(target::equals).isPresent();
  }

  /** A sink that sleeps takes no commands, so everyone must come to it. */
  private static Optional<NodeId> sinkSchedule(RuleRound round) {
    NodeId sink = round.fleet().sink();
    return round.graph().children(sink).stream()
        .max(Comparator.comparing(Node::reportedAt))
        .flatMap(
            node ->
                NeighbourGraph.report(node).neighbours().stream()
                    .filter(other -> other.id().equals(sink))
                    .findFirst())
        .map(Neighbour::synchronizer);
  }

  /**
   * An always-on sink relays no schedule, so nodes that meet only through it are separate groups.
   */
  private static List<List<Node>> groups(NeighbourGraph graph) {
    List<List<Node>> groups = new ArrayList<>();
    Set<NodeId> seen = new HashSet<>();
    for (Node start : graph.nodes()) {
      if (primary(start).isPresent() && seen.add(start.id())) {
        List<Node> group = new ArrayList<>(List.of(start));
        for (int i = 0; i < group.size(); i++) {
          for (Node other : graph.neighbours(group.get(i))) {
            if (primary(other).isPresent() && seen.add(other.id())) {
              group.add(other);
            }
          }
        }
        groups.add(group);
      }
    }
    return groups;
  }

  /** A target stands for as long as anyone follows it. Where two meet, the larger takes over. */
  private static Optional<NodeId> chosen(List<Node> group, Map<NodeId, Integer> followers) {
    return group.stream()
        .flatMap(node -> node.desired().get(Knob.SYNCHRONIZER).stream())
        .filter(followers::containsKey)
        .max(byFollowers(followers));
  }

  private NodeId choose(RuleRound round, List<Node> group, List<Node> free) {
    Map<NodeId, Integer> followers = followers(group);
    boolean byId = settings.target() == RuleSettings.Target.HIGHEST_ID;
    NodeId target =
        Collections.max(
            followers.keySet(), byId ? Comparator.naturalOrder() : byFollowers(followers));
    // One node's desired settings record the choice, even where nobody has to move.
    free.stream()
        .filter(node -> isOn(node, target))
        .min(Comparator.comparing(node -> NeighbourGraph.report(node).hops()))
        .ifPresent(
            node ->
                round.insist(
                    node,
                    NodeSettings.of(Knob.SYNCHRONIZER, target),
                    RuleName.UNIFY,
                    "schedule %s has the %s of %d, and is the target from now on"
                        .formatted(
                            target, byId ? "highest id" : "most followers", followers.size())));
    return target;
  }

  private static Map<NodeId, Integer> followers(List<Node> group) {
    Map<NodeId, Integer> followers = new HashMap<>();
    group.forEach(node -> followers.merge(primary(node).orElseThrow(), 1, Integer::sum));
    return followers;
  }

  private static Comparator<NodeId> byFollowers(Map<NodeId, Integer> followers) {
    return Comparator.<NodeId, Integer>comparing(id -> followers.getOrDefault(id, 0))
        .thenComparing(Comparator.naturalOrder());
  }

  private static void move(RuleRound round, Node node, NodeId target) {
    Report report = NeighbourGraph.report(node);
    NodeSettings adopt = NodeSettings.of(Knob.SYNCHRONIZER, target);
    if (!isOn(node, target)) {
      if (report.schedules().contains(target)
          || report.neighbours().stream().anyMatch(other -> target.equals(other.synchronizer()))) {
        round.propose(
            node,
            adopt.with(Knob.SOLE_SCHEDULE, false),
            RuleName.UNIFY,
            () ->
                "the target is in range: schedule " + primary(node).orElseThrow() + " → " + target);
      } else {
        round.remark(node, RuleName.UNIFY, "waits for a neighbour on the schedule of " + target);
      }
    } else if (report.schedules().size() > 1) {
      Optional<Node> behind =
          round.graph().neighbours(node).stream()
              .filter(
                  other ->
                      round.isLive(other) && primary(other).isPresent() && !isOn(other, target))
              .findFirst();
      if (behind.isPresent()) {
        round.remark(
            node,
            RuleName.UNIFY,
            "keeps its other schedules until " + behind.get().id() + " has moved");
      } else {
        round.propose(
            node,
            adopt.with(Knob.SOLE_SCHEDULE, true),
            RuleName.UNIFY,
            () ->
                "all neighbours follow "
                    + target
                    + ": "
                    + report.schedules().size()
                    + " schedules → 1");
      }
    }
  }
}
