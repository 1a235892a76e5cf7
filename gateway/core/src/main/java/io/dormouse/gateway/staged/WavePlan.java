package io.dormouse.gateway.staged;

import io.dormouse.analytics.internal.silence.Silence;
import io.dormouse.analytics.model.Node;
import io.dormouse.analytics.model.NodeId;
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
import java.util.TreeSet;
import java.util.stream.Stream;

/** In what order the nodes take a change, and who depends on them. */
final class WavePlan {
  private final Map<NodeId, List<NodeId>> children = new HashMap<>();
  private final Change change;
  private final Instant now;
  private final Map<NodeId, Node> nodes;
  private final List<NodeId> eligible;
  private final SortedMap<NodeId, String> skipped;

  WavePlan(
      Change change,
      Instant now,
      Map<NodeId, Node> nodes,
      List<NodeId> eligible,
      SortedMap<NodeId, String> skipped) {
    this.change = change;
    this.now = now;
    this.nodes = nodes;
    this.eligible = eligible;
    this.skipped = skipped;
    for (Node node : nodes.values()) {
      if (node.report() != null) {
        children
            .computeIfAbsent(node.report().parent(), parent -> new ArrayList<>())
            .add(node.id());
      }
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

  private boolean isSilent(Node node) {
    return Silence.isMissing(node, now);
  }
}
