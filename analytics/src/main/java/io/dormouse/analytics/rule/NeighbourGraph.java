package io.dormouse.analytics.rule;

import static java.util.Objects.requireNonNull;

import io.dormouse.analytics.model.Node;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.Report;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;

/**
 * Who hears whom, and who forwards to whom, by the latest reports. Silent nodes stay in it: on a
 * busy site, silence more often means lost reports than a dead node.
 */
final class NeighbourGraph {
  private final NodeId sink;
  private final Map<NodeId, Node> nodes = new LinkedHashMap<>();
  private final Map<NodeId, Map<NodeId, Integer>> rssiDbm = new HashMap<>();
  private final Map<NodeId, List<Node>> children = new HashMap<>();

  NeighbourGraph(NodeId sink, List<Node> reporting) {
    this.sink = sink;
    reporting.forEach(node -> nodes.put(node.id(), node));
    for (Node node : reporting) {
      Report report = report(node);
      report.neighbours().forEach(other -> link(node.id(), other.id(), other.rssiDbm()));
      if (!heardBy(node.id()).containsKey(report.parent())) {
        // A link of unknown strength counts as a loud one, which is the safe side.
        link(node.id(), report.parent(), Objects.requireNonNullElse(report.rssiDbm(), 0));
      }
      children.computeIfAbsent(report.parent(), id -> new ArrayList<>()).add(node);
    }
  }

  /** The report of a node of the topology, which always has one. */
  static Report report(Node node) {
    return requireNonNull(node.report());
  }

  Collection<Node> nodes() {
    return nodes.values();
  }

  Optional<Node> node(NodeId id) {
    return Optional.ofNullable(nodes.get(id));
  }

  /** The nodes in range, the sink among them, with the stronger of the two ends' RSSI. */
  Map<NodeId, Integer> heardBy(NodeId id) {
    return rssiDbm.getOrDefault(id, Map.of());
  }

  List<Node> neighbours(Node node) {
    return heardBy(node.id()).keySet().stream().flatMap(id -> node(id).stream()).toList();
  }

  List<Node> children(NodeId id) {
    return children.getOrDefault(id, List.of());
  }

  /** The nodes that have a route to the sink, deepest first and with siblings together. */
  List<Node> leavesFirst() {
    List<Node> order = new ArrayList<>(children(sink));
    for (int i = 0; i < order.size(); i++) {
      order.addAll(children(order.get(i).id()));
    }
    Collections.reverse(order);
    return order;
  }

  private void link(NodeId a, NodeId b, int rssi) {
    if (!a.equals(b) && (b.equals(sink) || nodes.containsKey(b))) {
      rssiDbm.computeIfAbsent(a, id -> new TreeMap<>()).merge(b, rssi, Math::max);
      rssiDbm.computeIfAbsent(b, id -> new TreeMap<>()).merge(a, rssi, Math::max);
    }
  }
}
