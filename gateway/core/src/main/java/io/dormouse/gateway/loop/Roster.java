package io.dormouse.gateway.loop;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.config.settings.NodeOverrides;
import io.dormouse.config.settings.NodeProfile;
import io.dormouse.config.settings.Settings;
import io.dormouse.gateway.internal.Internal;
import io.dormouse.gateway.json.Json;
import io.dormouse.gateway.json.Stored;
import io.dormouse.radio.DurableMap;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The nodes that the gateway knows, with their names and groups, kept across restarts. */
public final class Roster {

  /** Keeps the retained states of a large, busy fleet from crowding out its readings. */
  private static final int ROUTINE_STATES_PER_ROUND = 100;

  /** The stored form of a whole large fleet would not fit in the heap beside it. */
  private static final int STORED_AT_ONCE = 500;

  private final Map<NodeId, TrackedNode> nodes = new HashMap<>();
  private final Map<NodeId, ConfiguredProfile> profiles = new HashMap<>();
  private final Map<NodeId, Optional<String>> groupsInFile = new HashMap<>();
  private final Map<NodeProfile, ConfiguredProfile> distinctProfiles = new HashMap<>();
  private final Set<TrackedNode> changed = new LinkedHashSet<>();
  private final Set<TrackedNode> heard = new LinkedHashSet<>();
  private final Set<TrackedNode> unstored = new HashSet<>();
  private final Set<TrackedNode> toStore = new LinkedHashSet<>();
  private final Set<TrackedNode> heardThisRun = new HashSet<>();
  private final Map<String, NodeId> coordinators = new HashMap<>();
  private final DurableMap store;
  private Settings settings;
  private Set<NodeId> allowedStock;
  private @Nullable List<TrackedNode> inOrder;

  Roster(Settings settings, DurableMap store) {
    this.settings = settings;
    this.store = store;
    allowedStock = Set.copyOf(settings.stockNodes().allow());
    Stored.forEach(
        store.load(),
        StoredNode.class,
        (key, stored) -> {
          NodeId id = NodeId.parse(key);
          nodes.put(id, stored.restore(id));
        });
    heard.addAll(all());
  }

  public Optional<TrackedNode> find(NodeId id) {
    return Optional.ofNullable(nodes.get(id));
  }

  /** In order of id. */
  public List<TrackedNode> all() {
    if (inOrder == null) {
      inOrder = nodes.values().stream().sorted(Comparator.comparing(TrackedNode::id)).toList();
    }
    return inOrder;
  }

  public List<TrackedNode> in(Scope scope) {
    if (scope.node() != null) {
      return find(scope.node()).stream().toList();
    }
    return all().stream()
        .filter(node -> scope.group() == null || scope.group().equals(groupOf(node)))
        .toList();
  }

  public int size() {
    return nodes.size();
  }

  /** The size of each group, by name, with the empty ones of the settings file. */
  @Internal
  public SortedMap<String, Integer> groupSizes() {
    SortedMap<String, Integer> sizes = new TreeMap<>();
    settings.groups().keySet().forEach(group -> sizes.put(group, 0));
    nodes.values().stream()
        .map(this::groupOf)
        .filter(Objects::nonNull)
        .forEach(group -> sizes.merge(group, 1, Integer::sum));
    return sizes;
  }

  /** What an operator called the node, or else the settings file. */
  public @Nullable String nameOf(TrackedNode node) {
    NodeOverrides own = settings.nodes().get(node.id());
    return node.name != null || own == null ? node.name : own.name();
  }

  /** Where an operator put the node, or else the settings file. */
  public @Nullable String groupOf(TrackedNode node) {
    return node.group != null
        ? node.group
        : groupsInFile.computeIfAbsent(node.id(), settings::groupOf).orElse(null);
  }

  /** A null leaves the matter to the settings file. */
  public void rename(TrackedNode node, @Nullable String name) {
    node.name = name;
    changed(node);
  }

  /** A null leaves the matter to the settings file. */
  public void regroup(TrackedNode node, @Nullable String group) {
    node.group = group;
    profiles.remove(node.id());
    changed(node);
  }

  ConfiguredProfile profileOf(NodeId id) {
    ConfiguredProfile profile = profiles.get(id);
    if (profile == null) {
      NodeProfile layered = settings.profileOf(id, find(id).map(this::groupOf).orElse(null));
      profile = distinctProfiles.computeIfAbsent(layered, ConfiguredProfile::of);
      profiles.put(id, profile);
    }
    return profile;
  }

  void reconfigure(Settings next) {
    if (!next.groups().equals(settings.groups()) || !next.nodes().equals(settings.nodes())) {
      heard.addAll(all());
    }
    settings = next;
    allowedStock = Set.copyOf(next.stockNodes().allow());
    groupsInFile.clear();
    profiles.clear();
    distinctProfiles.clear();
  }

  boolean allowsStock(NodeId id) {
    return allowedStock.isEmpty() || allowedStock.contains(id);
  }

  int limit() {
    return settings.gateway().maxNodes();
  }

  boolean isFull() {
    return nodes.size() >= limit();
  }

  /** The address of a radio, which is the root of its nodes' tree. */
  NodeId coordinatorOf(String radio) {
    return coordinators.getOrDefault(radio, NodeId.COORDINATOR);
  }

  void radioUp(String radio, NodeId address) {
    coordinators.put(radio, address);
    behind(radio).forEach(node -> node.traffic = node.traffic.interrupted());
  }

  /** In order of id. */
  Stream<TrackedNode> behind(String radio) {
    return all().stream().filter(node -> node.radio.equals(radio));
  }

  void add(TrackedNode node) {
    nodes.put(node.id(), node);
    inOrder = null;
    changed(node);
  }

  void remove(TrackedNode node) {
    nodes.remove(node.id());
    inOrder = null;
    groupsInFile.remove(node.id());
    profiles.remove(node.id());
    List.of(changed, heard, unstored, toStore, heardThisRun).forEach(set -> set.remove(node));
    store.remove(node.id().toString());
  }

  /** Publishes a node's state ahead of the rest. */
  public void republish(TrackedNode node) {
    changed.add(node);
  }

  /** Something that must outlive a crash has changed. */
  void changed(TrackedNode node) {
    store(node);
    republish(node);
  }

  void heard(TrackedNode node, Instant now) {
    node.lastHeard = now;
    heard.add(node);
    if (unstored.add(node)) {
      heardThisRun.add(node);
    }
  }

  /**
   * The nodes whose state should be published now. Those with only new telemetry go in batches,
   * since waking the sinks for each costs more than all the rest of a quiet gateway's work on them.
   */
  List<TrackedNode> takeUnpublished(boolean evenAFew) {
    Set<TrackedNode> due = new LinkedHashSet<>(changed);
    if (evenAFew || heard.size() >= ROUTINE_STATES_PER_ROUND) {
      heard.stream().limit(ROUTINE_STATES_PER_ROUND).forEach(due::add);
    }
    changed.clear();
    due.forEach(heard::remove);
    return List.copyOf(due);
  }

  /** What an earlier run stamped was not stamped by the clock that has just stepped. */
  void clockStepped(Instant startedAt, Duration step) {
    heardThisRun.forEach(node -> node.shift(step));
    for (TrackedNode node : nodes.values()) {
      Ledger before = node.ledger;
      node.ledger = before.shifted(startedAt.minus(step), step);
      if (heardThisRun.contains(node) || !node.ledger.equals(before)) {
        heard.add(node);
        toStore.add(node);
      }
    }
  }

  void queueTelemetry() {
    toStore.addAll(unstored);
    unstored.clear();
  }

  /**
   * Queues the nodes that a restart would take for silent too soon, or not at all. A pause that has
   * grown by less than half, or has shrunk, can wait with the rest of the telemetry.
   */
  void queueRhythms() {
    for (TrackedNode node : unstored) {
      if (node.longestPause().toMillis() > 1.5 * node.storedPause.toMillis()) {
        toStore.add(node);
      }
    }
  }

  /** Stores some of the queued telemetry, and says whether more is left. */
  boolean storeQueued() {
    for (TrackedNode node : toStore.stream().limit(STORED_AT_ONCE).toList()) {
      toStore.remove(node);
      store(node);
    }
    return !toStore.isEmpty();
  }

  private void store(TrackedNode node) {
    node.storedPause = node.longestPause();
    store.put(node.id().toString(), Json.write(StoredNode.of(node)));
  }
}
