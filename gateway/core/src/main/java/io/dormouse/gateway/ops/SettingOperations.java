package io.dormouse.gateway.ops;

import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.gateway.internal.time.WallClock;
import io.dormouse.gateway.internal.tuning.Tuning;
import io.dormouse.gateway.loop.Audit;
import io.dormouse.gateway.loop.Audit.Caller;
import io.dormouse.gateway.loop.NodeViews;
import io.dormouse.gateway.loop.Pins;
import io.dormouse.gateway.loop.Reason;
import io.dormouse.gateway.loop.Roster;
import io.dormouse.gateway.loop.Scope;
import io.dormouse.gateway.loop.Snapshots;
import io.dormouse.gateway.loop.Station;
import io.dormouse.gateway.loop.Steering;
import io.dormouse.gateway.loop.TrackedNode;
import io.dormouse.gateway.staged.StagedRollouts;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Sets, pins and unpins. Each checks all that it is given before it changes anything. */
final class SettingOperations {
  private final Roster roster;
  private final Pins pins;
  private final Steering steering;
  private final Snapshots snapshots;
  private final NodeViews views;
  private final Tuning tuning;
  private final Audit audit;
  private final WallClock clock;
  private final Supplier<List<Station>> stations;
  private final StagedRollouts rollouts;

  SettingOperations(
      Roster roster,
      Pins pins,
      Steering steering,
      Snapshots snapshots,
      NodeViews views,
      Tuning tuning,
      Audit audit,
      WallClock clock,
      Supplier<List<Station>> stations,
      StagedRollouts rollouts) {
    this.roster = roster;
    this.pins = pins;
    this.steering = steering;
    this.snapshots = snapshots;
    this.views = views;
    this.tuning = tuning;
    this.audit = audit;
    this.clock = clock;
    this.stations = stations;
    this.rollouts = rollouts;
  }

  Object set(Arguments arguments, Caller caller) {
    Scope scope = arguments.scope();
    NodeSettings settings = arguments.settings();
    if (scope.equals(Scope.ALL)) {
      throw Refusal.invalid("give a node or a group; to change all nodes, use start-rollout");
    }
    List<TrackedNode> nodes = check(scope, settings);
    for (TrackedNode node : nodes) {
      NodeSettings pinned = pins.of(node).only(settings::has).differingFrom(settings);
      if (!pinned.isEmpty()) {
        throw conflict(node, "is pinned to " + pinned + "; pin the new value, or unpin it first");
      }
    }
    checkMesh(nodes, settings, null);
    Reason reason =
        new Reason(
            clock.now(), Reason.Origin.OPERATOR, caller.who(), "set through " + caller.route());
    for (TrackedNode node : nodes) {
      audit.record(
          caller,
          "set",
          Scope.of(node.id()),
          node.ledger().intended().only(settings::has),
          settings);
      steering.desire(node, settings, reason);
    }
    return outcome(scope, nodes);
  }

  Object pin(Arguments arguments, Caller caller) {
    Scope scope = arguments.scope();
    NodeSettings settings = arguments.settings();
    List<TrackedNode> nodes = check(scope, settings);
    checkMesh(nodes, settings, scope);
    NodeSettings before = pins.on(scope);
    NodeSettings from = scope.node() == null ? before : nodes.get(0).ledger().intended();
    audit.record(caller, "pin", scope, from.only(settings::has), settings);
    pins.replace(scope, before.with(settings));
    Reason reason = new Reason(clock.now(), Reason.Origin.PIN, caller.who(), "pinned on " + scope);
    for (TrackedNode node : nodes) {
      NodeSettings overridden = pins.narrowerThan(scope, node);
      steering.desire(node, settings.only(knob -> !overridden.has(knob)), reason);
    }
    return outcome(scope, nodes);
  }

  Object unpin(Arguments arguments, Caller caller) {
    Scope scope = arguments.scope();
    List<Knob<?>> knobs = arguments.optional(Parameter.KNOBS, Arguments::knobs).orElse(Knob.ALL);
    List<TrackedNode> nodes = scope.node() == null ? roster.in(scope) : members(scope);
    NodeSettings before = pins.on(scope);
    NodeSettings after = before.only(knob -> !knobs.contains(knob));
    audit.record(caller, "unpin", scope, before, after);
    pins.replace(scope, after);
    Reason reason =
        new Reason(clock.now(), Reason.Origin.PIN, caller.who(), "handed back to the policy");
    for (TrackedNode node : nodes) {
      NodeSettings stillPinned = pins.of(node);
      NodeSettings held = snapshots.of(node).pinned().with(before);
      steering.desire(
          node,
          node.ledger()
              .desired()
              .only(knob -> held.has(knob) && knobs.contains(knob) && !stillPinned.has(knob)),
          reason);
      roster.republish(node);
    }
    tuning.enforcePins();
    return outcome(scope, nodes);
  }

  private List<TrackedNode> members(Scope scope) {
    if (scope.node() != null) {
      return List.of(NodeOperations.find(roster, scope.node()));
    }
    List<TrackedNode> nodes = roster.in(scope);
    if (nodes.isEmpty()) {
      throw Refusal.notFound(
          scope.group() == null ? "no node has been heard yet" : "the " + scope + " has no nodes");
    }
    return nodes;
  }

  private List<TrackedNode> check(Scope scope, NodeSettings settings) {
    List<TrackedNode> nodes = members(scope);
    for (TrackedNode node : nodes) {
      if (stations.get().stream().noneMatch(station -> station.name().equals(node.radio()))) {
        throw conflict(
            node, "was heard on " + node.radio() + ", which is no longer in the settings");
      }
      Optional<String> objection = steering.objection(node, settings);
      if (objection.isPresent()) {
        throw Refusal.invalid(objection.get());
      }
      if (!pins.onTrial(node.id()).only(settings::has).isEmpty()) {
        throw conflict(
            node, "is part of rollout " + rollouts.active().orElseThrow() + "; abort that first");
      }
    }
    return nodes;
  }

  private void checkMesh(List<TrackedNode> nodes, NodeSettings settings, @Nullable Scope pinning) {
    for (TrackedNode node : nodes) {
      Optional<String> why = pins.conflictInMesh(node, settings, pinning);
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
        : views.state(nodes.get(0));
  }
}
