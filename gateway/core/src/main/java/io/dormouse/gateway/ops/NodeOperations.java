package io.dormouse.gateway.ops;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.gateway.internal.tuning.Tuning;
import io.dormouse.gateway.loop.Audit;
import io.dormouse.gateway.loop.Audit.Caller;
import io.dormouse.gateway.loop.NodeViews;
import io.dormouse.gateway.loop.Pins;
import io.dormouse.gateway.loop.Roster;
import io.dormouse.gateway.loop.Scope;
import io.dormouse.gateway.loop.TrackedNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Operations that show, name, group and forget nodes. */
final class NodeOperations {
  private final Roster roster;
  private final Pins pins;
  private final NodeViews views;
  private final Tuning tuning;
  private final Audit audit;
  private final Consumer<TrackedNode> forget;

  NodeOperations(
      Roster roster,
      Pins pins,
      NodeViews views,
      Tuning tuning,
      Audit audit,
      Consumer<TrackedNode> forget) {
    this.roster = roster;
    this.pins = pins;
    this.views = views;
    this.tuning = tuning;
    this.audit = audit;
    this.forget = forget;
  }

  Object list(Arguments arguments, Operations.Host host) {
    return new PagedList<>(roster.in(arguments.scope()), node -> views.summary(node), host);
  }

  Object explain(Arguments arguments) {
    return views.detail(find(roster, arguments.node()));
  }

  Object groups() {
    List<Object> groups = new ArrayList<>();
    roster
        .groupSizes()
        .forEach(
            (group, size) -> groups.add(new GroupView(group, size, pins.on(Scope.ofGroup(group)))));
    groups.add(new GroupView(null, roster.size(), pins.on(Scope.ALL)));
    return groups;
  }

  Object rename(Arguments arguments, Caller caller) {
    TrackedNode node = find(roster, arguments.node());
    String name = arguments.optional(Parameter.NAME, Arguments::label).orElse(null);
    audit.record(caller, "set-name", Scope.of(node.id()), roster.nameOf(node), name);
    roster.rename(node, name);
    return views.state(node);
  }

  Object regroup(Arguments arguments, Caller caller) {
    TrackedNode node = find(roster, arguments.node());
    String group = arguments.optional(Parameter.GROUP, Arguments::label).orElse(null);
    audit.record(caller, "set-group", Scope.of(node.id()), roster.groupOf(node), group);
    roster.regroup(node, group);
    tuning.enforcePins();
    return views.state(node);
  }

  Object forget(Arguments arguments, Caller caller) {
    TrackedNode node = find(roster, arguments.node());
    audit.record(caller, "forget", Scope.of(node.id()), roster.nameOf(node), null);
    forget.accept(node);
    return Map.of("forgotten", node.id().toString());
  }

  static TrackedNode find(Roster roster, NodeId id) {
    return roster
        .find(id)
        .orElseThrow(() -> Refusal.notFound("node " + id + " has not been heard"));
  }

  /** A null name stands for all nodes. */
  private record GroupView(@Nullable String name, int nodes, NodeSettings pinned) {}
}
