package io.dormouse.analytics.model;

import java.time.Instant;
import java.util.Collection;
import java.util.Collections;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * A snapshot of the nodes behind one coordinator.
 *
 * @param sink the coordinator, which is the root of the tree and is not among the nodes
 */
public record Fleet(Instant now, NodeId sink, SortedMap<NodeId, Node> nodes) {
  public Fleet {
    nodes = Collections.unmodifiableSortedMap(nodes);
  }

  public static Fleet of(Instant now, NodeId sink, Collection<Node> nodes) {
    SortedMap<NodeId, Node> byId = new TreeMap<>();
    nodes.forEach(node -> byId.put(node.id(), node));
    return new Fleet(now, sink, byId);
  }
}
