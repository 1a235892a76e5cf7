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
  private final PeerTable peers;

  RoutingTree(PeerTable peers) {
    this.peers = peers;
  }

  /** Empty while a parent is unknown, the parents form a loop, or the route is too long. */
  Optional<Way> wayTo(NodeId node, Peer.@Nullable Link first) {
    Deque<NodeId> path = new ArrayDeque<>(List.of(node));
    Peer.Link link = first;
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

  private Peer.@Nullable Link linkOf(NodeId node) {
    Peer peer = peers.get(node);
    return peer == null ? null : peer.pending.link;
  }

  private boolean sharesNickname(NodeId node) {
    int nickname = SourceRoute.nickname(node);
    return peers.all().stream()
        .filter(other -> SourceRoute.nickname(other.id) == nickname && !other.id.equals(node))
        .anyMatch(other -> Objects.equals(other.pending.link, linkOf(node)));
  }

  /** The neighbour to hand a frame to, and the rest of its route. */
  record Way(NodeId firstHop, SourceRoute route) {}
}
