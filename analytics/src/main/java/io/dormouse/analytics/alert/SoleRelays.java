package io.dormouse.analytics.alert;

import static java.util.Objects.requireNonNull;

import io.dormouse.analytics.model.Fleet;
import io.dormouse.analytics.model.Node;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.Report;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Finds the nodes without which others have no way to the sink: the cut vertices of the graph of
 * who hears whom. It is Hopcroft and Tarjan's depth-first search, on a stack of its own since a
 * chain can be thousands deep.
 */
final class SoleRelays {
  private SoleRelays() {}

  /** How many nodes each such relay would cut off. */
  static Map<NodeId, Integer> of(Fleet fleet) {
    Map<NodeId, Integer> dependants = new HashMap<>();
    Vertex sink = graph(fleet);
    Deque<Vertex> path = new ArrayDeque<>();
    int visited = sink.visit(1);
    path.push(sink);
    while (!path.isEmpty()) {
      Vertex vertex = path.element();
      Vertex next = vertex.unexplored.poll();
      if (next == null) {
        path.pop();
        Vertex above = path.peek();
        if (above != null && path.size() > 1) {
          above.highestReach = Math.min(above.highestReach, vertex.highestReach);
          if (vertex.highestReach >= above.order) {
            dependants.merge(above.id, visited - vertex.order + 1, Integer::sum);
          }
        }
      } else if (next.order == 0) {
        visited = next.visit(visited + 1);
        path.push(next);
      } else {
        vertex.highestReach = Math.min(vertex.highestReach, next.order);
      }
    }
    return dependants;
  }

  private static Vertex graph(Fleet fleet) {
    Map<NodeId, Vertex> vertices = new HashMap<>();
    Vertex sink = new Vertex(fleet.sink());
    fleet.nodes().keySet().forEach(id -> vertices.put(id, new Vertex(id)));
    vertices.put(sink.id, sink);
    for (Node node : fleet.nodes().values()) {
      Report report = node.report();
      if (report != null) {
        Vertex vertex = requireNonNull(vertices.get(node.id()));
        vertex.link(vertices.get(report.parent()));
        report.neighbours().forEach(neighbour -> vertex.link(vertices.get(neighbour.id())));
      }
    }
    return sink;
  }

  private static final class Vertex {
    final NodeId id;
    final Deque<Vertex> unexplored = new ArrayDeque<>(2);
    int order;
    int highestReach;

    Vertex(NodeId id) {
      this.id = id;
    }

    int visit(int turn) {
      order = turn;
      highestReach = turn;
      return turn;
    }

    void link(@Nullable Vertex other) {
      if (other != null) {
        unexplored.add(other);
        other.unexplored.add(this);
      }
    }
  }
}
