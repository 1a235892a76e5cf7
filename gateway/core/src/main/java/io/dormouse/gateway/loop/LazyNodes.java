package io.dormouse.gateway.loop;

import io.dormouse.analytics.model.Node;
import io.dormouse.analytics.model.NodeId;
import java.util.AbstractMap;
import java.util.Comparator;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A fleet's nodes for a reader that looks up only a few, as the guard does along one route. */
@SuppressWarnings("JdkObsolete") // A fleet takes nothing else.
final class LazyNodes extends AbstractMap<NodeId, Node> implements SortedMap<NodeId, Node> {
  private final Function<NodeId, Optional<Node>> one;
  private final Supplier<SortedMap<NodeId, Node>> freezeAll;
  private @Nullable SortedMap<NodeId, Node> all;

  LazyNodes(Function<NodeId, Optional<Node>> one, Supplier<SortedMap<NodeId, Node>> freezeAll) {
    this.one = one;
    this.freezeAll = freezeAll;
  }

  @Override
  public @Nullable Node get(Object key) {
    return key instanceof NodeId id ? one.apply(id).orElse(null) : null;
  }

  @Override
  public boolean containsKey(Object key) {
    return get(key) != null;
  }

  @Override
  public Set<Map.Entry<NodeId, Node>> entrySet() {
    return all().entrySet();
  }

  @Override
  public @Nullable Comparator<NodeId> comparator() {
    return null;
  }

  @Override
  public SortedMap<NodeId, Node> subMap(NodeId from, NodeId to) {
    return all().subMap(from, to);
  }

  @Override
  public SortedMap<NodeId, Node> headMap(NodeId to) {
    return all().headMap(to);
  }

  @Override
  public SortedMap<NodeId, Node> tailMap(NodeId from) {
    return all().tailMap(from);
  }

  @Override
  public NodeId firstKey() {
    return all().firstKey();
  }

  @Override
  public NodeId lastKey() {
    return all().lastKey();
  }

  private SortedMap<NodeId, Node> all() {
    if (all == null) {
      all = freezeAll.get();
    }
    return all;
  }
}
