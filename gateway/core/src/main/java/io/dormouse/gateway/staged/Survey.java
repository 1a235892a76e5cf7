package io.dormouse.gateway.staged;

import io.dormouse.analytics.model.Fleet;
import io.dormouse.analytics.model.Node;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.gateway.loop.ControlLoop;
import io.dormouse.gateway.loop.Station;
import io.dormouse.gateway.loop.TrackedNode;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Which nodes can take a change now, in what order, and who depends on them. */
final class Survey {
  private final Map<NodeId, Node> nodes = new HashMap<>();
  private final Map<NodeId, List<NodeId>> children = new HashMap<>();
  private final List<NodeId> eligible = new ArrayList<>();
  private final SortedMap<NodeId, String> skipped = new TreeMap<>();
  private final Change change;
  private final Instant now;

  Survey(ControlLoop loop, Change change) {
    this.change = change;
    now = loop.now();
    Map<String, Fleet> fleets = new HashMap<>();
    for (Station station : loop.stations()) {
      Fleet fleet = station.fleet();
      fleets.put(station.name(), fleet);
      nodes.putAll(fleet.nodes());
    }
    for (Node node : nodes.values()) {
      if (node.report() != null) {
        children
            .computeIfAbsent(node.report().parent(), parent -> new ArrayList<>())
            .add(node.id());
      }
    }
    List<TrackedNode> inScope = loop.roster().in(change.scope());
    Optional<String> indivisible = sharedWithMesh(inScope);
    for (TrackedNode node : inScope) {
      indivisible
          .or(() -> reasonToSkip(loop, node, fleets.get(node.radio())))
          .ifPresentOrElse(why -> skipped.put(node.id(), why), () -> eligible.add(node.id()));
    }
  }

  Map<NodeId, Node> nodes() {
    return nodes;
  }

  SortedMap<NodeId, String> skipped() {
    return skipped;
  }

  /** Why not one node can take the change; empty if some can. */
  Optional<String> obstacle() {
    if (!eligible.isEmpty()) {
      return Optional.empty();
    }
    return Optional.of(
        skipped.entrySet().stream()
            .findFirst()
            .map(skip -> "node " + skip.getKey() + ": " + skip.getValue())
            .orElse("none has been heard"));
  }

  /** The waves that are still to come, after {@code wavesDone} have moved these nodes. */
  List<List<NodeId>> waves(int wavesDone, Set<NodeId> moved) {
    List<NodeId> left = safestFirst(eligible.stream().filter(id -> !moved.contains(id)).toList());
    List<List<NodeId>> waves = new ArrayList<>();
    for (int wave = wavesDone; !left.isEmpty(); wave++) {
      double share =
          wave == 0 ? change.canaryShare() : 1.0 / Math.max(1, change.waves() + 1 - wave);
      int size = Math.max(1, (int) Math.ceil(left.size() * share - 1e-9));
      waves.add(left.subList(0, size));
      left = left.subList(size, left.size());
    }
    return waves;
  }

  /** These nodes and all that send through them, less those that are silent already. */
  List<Node> dependingOn(Collection<NodeId> relays) {
    Set<NodeId> found = new TreeSet<>();
    Deque<NodeId> open = new ArrayDeque<>(relays);
    while (!open.isEmpty()) {
      NodeId id = open.pop();
      if (found.add(id)) {
        open.addAll(children.getOrDefault(id, List.of()));
      }
    }
    return found.stream().map(nodes::get).filter(node -> node != null && !isSilent(node)).toList();
  }

  /**
   * Those on which few others depend go first. But a leaf's sleep harms nobody, so leaves alone
   * would prove nothing: the smallest relays take turns with them.
   */
  private List<NodeId> safestFirst(List<NodeId> candidates) {
    Map<NodeId, Integer> dependants = new HashMap<>();
    candidates.forEach(id -> dependants.put(id, dependingOn(List.of(id)).size() - 1));
    Deque<NodeId> relays = new ArrayDeque<>();
    Deque<NodeId> leaves = new ArrayDeque<>();
    candidates.stream()
        .sorted(Comparator.comparing(id -> dependants.getOrDefault(id, 0)))
        .forEach(id -> (children.containsKey(id) ? relays : leaves).add(id));
    List<NodeId> order = new ArrayList<>();
    while (order.size() < candidates.size()) {
      Stream.of(relays.poll(), leaves.poll()).filter(Objects::nonNull).forEach(order::add);
    }
    return order;
  }

  /**
   * It is not enough to skip the mesh, since the pin that ends a rollout would reach it untried.
   */
  private Optional<String> sharedWithMesh(List<TrackedNode> inScope) {
    for (TrackedNode tracked : inScope) {
      Node node = nodes.get(tracked.id());
      NodeSettings shared =
          node == null ? NodeSettings.NONE : change.settings().only(node.capabilities()::shares);
      if (!shared.isEmpty()) {
        return Optional.of(
            "the DigiMesh network of node %s has one value of %s, which cannot be tried on a few nodes first; use set or pin there, and roll out to a group without it"
                .formatted(tracked.id(), shared.knobs()));
      }
    }
    return Optional.empty();
  }

  private Optional<String> reasonToSkip(
      ControlLoop loop, TrackedNode tracked, @Nullable Fleet fleet) {
    Node node = nodes.get(tracked.id());
    if (node == null || fleet == null) {
      return Optional.of("its radio is no longer in the settings");
    }
    NodeSettings settings = change.settings();
    NodeSettings pinned = loop.pins().narrowerThan(change.scope(), tracked).only(settings::has);
    if (!pinned.isEmpty()) {
      return Optional.of("it is pinned to " + pinned);
    }
    try {
      loop.control().guard().check(node, settings, fleet);
    } catch (IllegalArgumentException e) {
      return Optional.of(String.valueOf(e.getMessage()));
    }
    if (!settings.knobs().stream().allMatch(tracked.unstated().with(node.intended())::has)) {
      return Optional.of("it has not said what it runs now, so the change could not be undone");
    }
    return isSilent(node) ? Optional.of("it is silent") : Optional.empty();
  }

  private boolean isSilent(Node node) {
    return Silence.of(node, Instant.MIN, now);
  }
}
