package io.dormouse.gateway.ops;

import io.dormouse.analytics.model.Fleet;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.gateway.loop.Audit;
import io.dormouse.gateway.loop.Audit.Caller;
import io.dormouse.gateway.loop.ControlLoop;
import io.dormouse.gateway.loop.NodeViews;
import io.dormouse.gateway.loop.Reason;
import io.dormouse.gateway.loop.Scope;
import io.dormouse.gateway.loop.Station;
import io.dormouse.gateway.loop.TrackedNode;
import io.dormouse.gateway.staged.StagedRollouts;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Operations on nodes and groups. Each checks all that it is given before it changes anything. */
final class NodeOperations {
  private final ControlLoop loop;
  private final StagedRollouts rollouts;
  private final Audit audit;

  NodeOperations(ControlLoop loop, StagedRollouts rollouts) {
    this.loop = loop;
    this.rollouts = rollouts;
    audit = loop.audit();
  }

  Object list(Arguments arguments, Operations.Host host) {
    return new Listing<>(
        loop.roster().in(arguments.scope()), node -> NodeViews.summary(loop, node), host);
  }

  Object explain(Arguments arguments) {
    return NodeViews.detail(loop, find(arguments.node()));
  }

  Object groups() {
    Map<String, Integer> sizes = new TreeMap<>();
    loop.settings().groups().keySet().forEach(group -> sizes.put(group, 0));
    loop.roster().all().stream()
        .map(loop.roster()::groupOf)
        .filter(Objects::nonNull)
        .forEach(group -> sizes.merge(group, 1, Integer::sum));
    List<Object> groups = new ArrayList<>();
    sizes.forEach(
        (group, size) ->
            groups.add(new GroupView(group, size, loop.pins().on(Scope.ofGroup(group)))));
    groups.add(new GroupView(null, loop.roster().size(), loop.pins().on(Scope.ALL)));
    return groups;
  }

  Object rename(Arguments arguments, Caller caller) {
    TrackedNode node = find(arguments.node());
    String name = arguments.optional(Parameter.NAME, Arguments::label).orElse(null);
    audit.record(caller, "set-name", Scope.of(node.id()), loop.roster().nameOf(node), name);
    loop.roster().rename(node, name);
    return NodeViews.state(loop, node);
  }

  Object regroup(Arguments arguments, Caller caller) {
    TrackedNode node = find(arguments.node());
    String group = arguments.optional(Parameter.GROUP, Arguments::label).orElse(null);
    audit.record(caller, "set-group", Scope.of(node.id()), loop.roster().groupOf(node), group);
    loop.roster().regroup(node, group);
    loop.enforcePins();
    return NodeViews.state(loop, node);
  }

  Object set(Arguments arguments, Caller caller) {
    Scope scope = arguments.scope();
    NodeSettings settings = arguments.settings();
    if (scope.equals(Scope.ALL)) {
      throw Refusal.invalid("give a node or a group; to change all nodes, use start-rollout");
    }
    List<TrackedNode> nodes = check(scope, settings);
    for (TrackedNode node : nodes) {
      NodeSettings pinned = loop.pins().of(node).only(settings::has).differingFrom(settings);
      if (!pinned.isEmpty()) {
        throw conflict(node, "is pinned to " + pinned + "; pin the new value, or unpin it first");
      }
    }
    checkMesh(nodes, settings, null);
    Reason reason =
        new Reason(
            loop.now(), Reason.Origin.OPERATOR, caller.who(), "set through " + caller.route());
    for (TrackedNode node : nodes) {
      audit.record(
          caller,
          "set",
          Scope.of(node.id()),
          node.ledger().intended().only(settings::has),
          settings);
      loop.steering().desire(node, settings, reason);
    }
    return outcome(scope, nodes);
  }

  Object pin(Arguments arguments, Caller caller) {
    Scope scope = arguments.scope();
    NodeSettings settings = arguments.settings();
    List<TrackedNode> nodes = check(scope, settings);
    checkMesh(nodes, settings, scope);
    NodeSettings before = loop.pins().on(scope);
    NodeSettings from = scope.node() == null ? before : nodes.get(0).ledger().intended();
    audit.record(caller, "pin", scope, from.only(settings::has), settings);
    loop.pins().replace(scope, before.with(settings));
    Reason reason = new Reason(loop.now(), Reason.Origin.PIN, caller.who(), "pinned on " + scope);
    for (TrackedNode node : nodes) {
      NodeSettings overridden = loop.pins().narrowerThan(scope, node);
      loop.steering().desire(node, settings.only(knob -> !overridden.has(knob)), reason);
    }
    return outcome(scope, nodes);
  }

  Object unpin(Arguments arguments, Caller caller) {
    Scope scope = arguments.scope();
    List<Knob<?>> knobs = arguments.optional(Parameter.KNOBS, Arguments::knobs).orElse(Knob.ALL);
    List<TrackedNode> nodes = scope.node() == null ? loop.roster().in(scope) : members(scope);
    NodeSettings before = loop.pins().on(scope);
    NodeSettings after = before.only(knob -> !knobs.contains(knob));
    audit.record(caller, "unpin", scope, before, after);
    loop.pins().replace(scope, after);
    Reason reason =
        new Reason(loop.now(), Reason.Origin.PIN, caller.who(), "handed back to the policy");
    for (TrackedNode node : nodes) {
      NodeSettings stillPinned = loop.pins().of(node);
      NodeSettings held = loop.snapshots().of(node).pinned().with(before);
      loop.steering()
          .desire(
              node,
              node.ledger()
                  .desired()
                  .only(knob -> held.has(knob) && knobs.contains(knob) && !stillPinned.has(knob)),
              reason);
      loop.roster().republish(node);
    }
    loop.enforcePins();
    return outcome(scope, nodes);
  }

  Object forget(Arguments arguments, Caller caller) {
    TrackedNode node = find(arguments.node());
    audit.record(caller, "forget", Scope.of(node.id()), loop.roster().nameOf(node), null);
    loop.forget(node);
    return Map.of("forgotten", node.id().toString());
  }

  private List<TrackedNode> members(Scope scope) {
    if (scope.node() != null) {
      return List.of(find(scope.node()));
    }
    List<TrackedNode> nodes = loop.roster().in(scope);
    if (nodes.isEmpty()) {
      throw Refusal.notFound(
          scope.group() == null ? "no node has been heard yet" : "the " + scope + " has no nodes");
    }
    return nodes;
  }

  private List<TrackedNode> check(Scope scope, NodeSettings settings) {
    List<TrackedNode> nodes = members(scope);
    Map<String, Fleet> fleets = new HashMap<>();
    for (TrackedNode node : nodes) {
      Station station =
          loop.stationOf(node)
              .orElseThrow(
                  () ->
                      conflict(
                          node,
                          "was heard on " + node.radio() + ", which is no longer in the settings"));
      Fleet fleet = fleets.computeIfAbsent(station.name(), unused -> station.fleet());
      try {
        loop.control().guard().check(loop.snapshots().of(node), settings, fleet);
      } catch (IllegalArgumentException e) {
        throw Refusal.invalid(String.valueOf(e.getMessage()));
      }
      if (!loop.pins().onTrial(node.id()).only(settings::has).isEmpty()) {
        throw conflict(
            node, "is part of rollout " + rollouts.active().orElseThrow() + "; abort that first");
      }
    }
    return nodes;
  }

  private void checkMesh(List<TrackedNode> nodes, NodeSettings settings, @Nullable Scope pinning) {
    for (TrackedNode node : nodes) {
      Optional<String> why = loop.pins().conflictInMesh(node, settings, pinning);
      if (why.isPresent()) {
        throw conflict(node, why.get());
      }
    }
  }

  private static Refusal conflict(TrackedNode node, String why) {
    return Refusal.conflict("node " + node.id() + " " + why);
  }

  private Object outcome(Scope scope, List<TrackedNode> nodes) {
    return scope.node() == null
        ? Map.of("nodes", nodes.stream().map(TrackedNode::id).toList())
        : NodeViews.state(loop, nodes.get(0));
  }

  private TrackedNode find(NodeId id) {
    return loop.roster()
        .find(id)
        .orElseThrow(() -> Refusal.notFound("node " + id + " has not been heard"));
  }

  /** A null name stands for all nodes. */
  private record GroupView(@Nullable String name, int nodes, NodeSettings pinned) {}
}
