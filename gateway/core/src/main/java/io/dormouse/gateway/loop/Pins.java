package io.dormouse.gateway.loop;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.gateway.internal.Internal;
import io.dormouse.gateway.json.Json;
import io.dormouse.gateway.json.Stored;
import io.dormouse.radio.DurableMap;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The settings that operators have fixed. The narrower a pin's scope, the stronger it is. */
public final class Pins {
  private final Map<String, NodeSettings> byScope = new HashMap<>();
  private final Map<NodeId, NodeSettings> trials = new HashMap<>();
  private final DurableMap store;
  private final Roster roster;

  Pins(DurableMap store, Roster roster) {
    this.store = store;
    this.roster = roster;
    Stored.forEach(store.load(), NodeSettings.class, byScope::put);
  }

  /** What was pinned on exactly this scope, other than in the settings file. */
  public NodeSettings on(Scope scope) {
    return byScope.getOrDefault(scope.toString(), NodeSettings.NONE);
  }

  public void replace(Scope scope, NodeSettings pinned) {
    if (pinned.isEmpty()) {
      byScope.remove(scope.toString());
      store.remove(scope.toString());
    } else {
      byScope.put(scope.toString(), pinned);
      store.put(scope.toString(), Json.write(pinned));
    }
  }

  /**
   * Pins settings for as long as a staged rollout tries them. The rollout remembers these itself.
   */
  public void trial(NodeId node, NodeSettings settings) {
    trials.put(node, settings);
  }

  public NodeSettings onTrial(NodeId node) {
    return trials.getOrDefault(node, NodeSettings.NONE);
  }

  public void endTrials() {
    trials.clear();
  }

  /** All that is pinned on a node. */
  public NodeSettings of(TrackedNode node) {
    return on(Scope.ALL).with(narrowerThan(Scope.ALL, node)).with(onTrial(node.id()));
  }

  /**
   * Why a node cannot have settings that it shares with its mesh: a member is pinned to others.
   *
   * @param pinning the scope on which they are to be pinned in place of what is there; null if they
   *     are not
   */
  @Internal
  public Optional<String> conflictInMesh(
      TrackedNode node, NodeSettings settings, @Nullable Scope pinning) {
    NodeSettings shared = MeshMembers.among(settings, node);
    if (shared.isEmpty()) {
      return Optional.empty();
    }
    Set<TrackedNode> repinned = pinning == null ? Set.of() : Set.copyOf(roster.in(pinning));
    for (TrackedNode member : new MeshMembers(roster).members(node)) {
      NodeSettings pinned =
          pinning != null && repinned.contains(member) ? narrowerThan(pinning, member) : of(member);
      NodeSettings others = pinned.only(shared::has).differingFrom(shared);
      if (!others.isEmpty()) {
        return Optional.of(
            "shares %s with its whole DigiMesh network, in which node %s is pinned to %s; unpin that first"
                .formatted(others.knobs(), member.id(), others));
      }
    }
    return Optional.empty();
  }

  /** The pins that would override, on this node, one made on {@code scope}. */
  public NodeSettings narrowerThan(Scope scope, TrackedNode node) {
    NodeSettings inFile = roster.profileOf(node.id()).pin();
    if (scope.node() != null) {
      return NodeSettings.NONE;
    }
    if (byScope.isEmpty()) {
      return inFile;
    }
    String group = scope.group() == null ? roster.groupOf(node) : null;
    NodeSettings ofGroup = group == null ? NodeSettings.NONE : on(Scope.ofGroup(group));
    return ofGroup.with(inFile).with(on(Scope.of(node.id())));
  }
}
