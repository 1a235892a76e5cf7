package io.dormouse.radio.field;

import io.dormouse.analytics.model.NodeId;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The ways down to the nodes, along the parents that they name. */
final class RoutingTree {
  private final KnownNodes nodes;

  RoutingTree(KnownNodes nodes) {
    this.nodes = nodes;
  }

  /** Empty while a parent is unknown, the parents form a loop, or the route is too long. */
  Optional<Way> wayTo(NodeId node, KnownNode.@Nullable Link first) {
    Deque<NodeId> path = new ArrayDeque<>(List.of(node));
    KnownNode.Link link = first;
    while (link != null && !link.direct() && path.size() <= Frame.MAX_HOPS) {
      path.addFirst(link.parent());
      link = linkOf(link.parent());
    }
    if (link == null || !link.direct()) {
      return Optional.empty();
    }
    NodeId firstHop = path.removeFirst();
    SourceRoute route = SourceRoute.along(List.copyOf(path), this::sharesNickname);
    return route.size() <= SourceRoute.MAX_BYTES
        ? Optional.of(new Way(firstHop, route))
        : Optional.empty();
  }

  private KnownNode.@Nullable Link linkOf(NodeId node) {
    KnownNode known = nodes.get(node);
    return known == null ? null : known.link;
  }

  private boolean sharesNickname(NodeId node) {
    int nickname = SourceRoute.nickname(node);
    return nodes.all().stream()
        .filter(other -> SourceRoute.nickname(other.id) == nickname && !other.id.equals(node))
        .anyMatch(other -> Objects.equals(other.link, linkOf(node)));
  }

  /** The neighbour to hand a frame to, and the rest of its route. */
  record Way(NodeId firstHop, SourceRoute route) {}
}
