package io.dormouse.radio.stock;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.radio.stock.MeshStore.Note;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Which modules of a mesh hear each other, and so whether one can do with less power. A link is
 * taken to lose as much one way as the other, so a search from either end serves both.
 */
final class MeshLinks {
  /** Replies get lost, so a link is dropped only after so many searches in a row without it. */
  private static final int SEARCHES_KEPT = 12;

  private final Map<NodeId, SortedMap<NodeId, Link>> links = new HashMap<>();
  private final Mesh mesh;
  private final MeshStore store;

  MeshLinks(Mesh mesh, MeshStore store) {
    this.mesh = mesh;
    this.store = store;
  }

  /** The neighbours of a module. */
  SortedMap<NodeId, Link> of(NodeId id) {
    return links.getOrDefault(id, Collections.emptySortedMap());
  }

  /** Takes what one search for a member's neighbours has found, with any RSSI. */
  void onSearched(MeshMember member, Map<NodeId, Optional<Integer>> found) {
    for (Map.Entry<NodeId, Link> old : Map.copyOf(of(member.id())).entrySet()) {
      Link link = old.getValue();
      Link aged = new Link(link.rssiDbm(), link.pathLossDb(), link.misses() + 1);
      put(member.id(), old.getKey(), aged.misses() > SEARCHES_KEPT ? null : aged);
    }
    found.forEach(
        (id, rssi) ->
            mesh.find(id).ifPresent(other -> put(member.id(), id, link(member, id, rssi))));
  }

  void forget(NodeId id) {
    List.copyOf(of(id).keySet()).forEach(other -> put(id, other, null));
    links.remove(id);
  }

  /** The last step of a shortest route to each module. DigiMesh may well be taking another. */
  Map<NodeId, Hop> routes() {
    Map<NodeId, Hop> routes = reach(mesh.gateway, (a, b) -> true);
    routes.putAll(reach(mesh.gateway, this::isGood));
    return routes;
  }

  /**
   * Why a member must not go down to this power; empty if it may. Each of its links must either
   * keep its margin or have a detour of good links, and no route may grow beyond NH. What is not
   * known counts against it.
   */
  Optional<String> objection(MeshMember member, int powerDbm) {
    BiPredicate<MeshMember, MeshMember> kept =
        (a, b) -> !(a.equals(member) || b.equals(member)) || hasMargin(a, b, Optional.of(powerDbm));
    Map<NodeId, Hop> detours = reach(member, kept.and(this::isGood));
    for (MeshMember other : neighbours(member)) {
      if (!kept.test(member, other) && !detours.containsKey(other.id())) {
        Integer loss = between(member, other).pathLossDb();
        if (of(member.id()).values().stream().allMatch(link -> link.rssiDbm() == null)) {
          return Optional.of("the firmware gives no signal strengths with its list of neighbours");
        }
        return Optional.of(
            loss == null
                ? "the strength of its link to " + other + " is not known"
                : "at %d dBm, %s might hear it at only %d dBm, below weakest-rssi, and no other good route joins them"
                    .formatted(powerDbm, other, powerDbm - loss));
      }
    }
    for (MeshMember source : List.of(mesh.gateway, mesh.coordinator().orElse(mesh.gateway))) {
      Map<NodeId, Hop> routes = reach(source, kept);
      for (MeshMember other : mesh.awaited()) {
        Hop last = routes.get(other.id());
        if (last == null || last.count() > mesh.longestRoute()) {
          return Optional.of(
              "no route of at most %d hops from %s to %s is known to remain"
                  .formatted(mesh.longestRoute(), source, other));
        }
      }
    }
    return Optional.empty();
  }

  /** The neighbours that still count. */
  List<MeshMember> neighbours(MeshMember member) {
    return of(member.id()).keySet().stream()
        .flatMap(id -> mesh.find(id).stream())
        .filter(mesh::isAwaited)
        .toList();
  }

  /** The guides do not say which end measures, so the louder one is taken to have sent. */
  private Link link(MeshMember member, NodeId other, Optional<Integer> rssiDbm) {
    Optional<Integer> louder =
        mesh.find(other)
            .flatMap(MeshMember::powerDbm)
            .flatMap(theirs -> member.powerDbm().map(own -> Math.max(own, theirs)));
    Link old = of(member.id()).get(other);
    if (rssiDbm.isEmpty()) {
      return old == null ? new Link(null, null, 0) : new Link(old.rssiDbm(), old.pathLossDb(), 0);
    }
    return new Link(rssiDbm.get(), louder.map(dbm -> dbm - rssiDbm.get()).orElse(null), 0);
  }

  private boolean isGood(MeshMember a, MeshMember b) {
    return hasMargin(a, b, lastingPowerDbm(a)) && hasMargin(a, b, lastingPowerDbm(b));
  }

  private boolean hasMargin(MeshMember a, MeshMember b, Optional<Integer> powerDbm) {
    Integer loss = between(a, b).pathLossDb();
    return loss != null
        && powerDbm.isPresent()
        && powerDbm.get() - loss >= mesh.site().weakestRssi();
  }

  /** A power that Dormouse has raised is gone after a power cycle, so nothing may rest on it. */
  private Optional<Integer> lastingPowerDbm(MeshMember member) {
    long found = store.get(Note.FOUND_POWER, member.id()).orElse(Long.MAX_VALUE);
    return member
        .powerDbm()
        .map(dbm -> member.levelsDbm().get((int) Math.min(found, member.powerLevel())));
  }

  private Link between(MeshMember a, MeshMember b) {
    return of(a.id()).getOrDefault(b.id(), new Link(null, null, 0));
  }

  private Map<NodeId, Hop> reach(MeshMember source, BiPredicate<MeshMember, MeshMember> usable) {
    Map<NodeId, Hop> reached = new HashMap<>(Map.of(source.id(), new Hop(source.id(), 0)));
    Deque<Map.Entry<MeshMember, Integer>> open = new ArrayDeque<>(List.of(Map.entry(source, 0)));
    while (!open.isEmpty()) {
      MeshMember at = open.element().getKey();
      int count = open.remove().getValue() + 1;
      for (MeshMember next : neighbours(at)) {
        if (!reached.containsKey(next.id()) && usable.test(at, next)) {
          reached.put(next.id(), new Hop(at.id(), count));
          open.add(Map.entry(next, count));
        }
      }
    }
    return reached;
  }

  private void put(NodeId a, NodeId b, @Nullable Link link) {
    links.computeIfAbsent(a, unused -> new TreeMap<>()).compute(b, (id, old) -> link);
    links.computeIfAbsent(b, unused -> new TreeMap<>()).compute(a, (id, old) -> link);
  }

  /**
   * What is known of a link.
   *
   * @param misses the searches, from either end, since one last found it
   */
  record Link(@Nullable Integer rssiDbm, @Nullable Integer pathLossDb, int misses) {}

  /** The last hop of a route: where it comes from, and how many hops the route has. */
  record Hop(NodeId from, int count) {}
}
