package io.dormouse.gateway.staged;

import io.dormouse.analytics.internal.silence.Silence;
import io.dormouse.analytics.model.Node;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.gateway.internal.time.WallClock;
import io.dormouse.gateway.loop.Pins;
import io.dormouse.gateway.loop.Roster;
import io.dormouse.gateway.loop.Station;
import io.dormouse.gateway.loop.Steering;
import io.dormouse.gateway.loop.TrackedNode;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Finds the nodes that can take a change now, and why the others cannot. */
final class WavePlanner {
  private final WallClock clock;
  private final Supplier<List<Station>> stations;
  private final Roster roster;
  private final Pins pins;
  private final Steering steering;

  WavePlanner(
      WallClock clock,
      Supplier<List<Station>> stations,
      Roster roster,
      Pins pins,
      Steering steering) {
    this.clock = clock;
    this.stations = stations;
    this.roster = roster;
    this.pins = pins;
    this.steering = steering;
  }

  boolean radiosAreUp() {
    return !stations.get().isEmpty() && stations.get().stream().allMatch(Station::isUp);
  }

  WavePlan plan(Change change) {
    Map<NodeId, Node> nodes = new HashMap<>();
    stations.get().forEach(station -> nodes.putAll(station.fleet().nodes()));
    List<NodeId> eligible = new ArrayList<>();
    SortedMap<NodeId, String> skipped = new TreeMap<>();
    List<TrackedNode> inScope = roster.in(change.scope());
    Optional<String> indivisible = sharedWithMesh(change, inScope);
    for (TrackedNode node : inScope) {
      indivisible
          .or(() -> reasonToSkip(change, node, nodes.get(node.id())))
          .ifPresentOrElse(why -> skipped.put(node.id(), why), () -> eligible.add(node.id()));
    }
    return new WavePlan(change, clock.now(), nodes, eligible, skipped);
  }

  /**
   * It is not enough to skip the mesh, since the pin that ends a rollout would reach it untried.
   */
  private static Optional<String> sharedWithMesh(Change change, List<TrackedNode> inScope) {
    for (TrackedNode node : inScope) {
      NodeSettings shared = change.settings().only(node.capabilities()::shares);
      if (!shared.isEmpty()) {
        return Optional.of(
            "the DigiMesh network of node %s has one value of %s, which cannot be tried on a few nodes first; use set or pin there, and roll out to a group without it"
                .formatted(node.id(), shared.knobs()));
      }
    }
    return Optional.empty();
  }

  private Optional<String> reasonToSkip(Change change, TrackedNode tracked, @Nullable Node node) {
    if (node == null) {
      return Optional.of("its radio is no longer in the settings");
    }
    NodeSettings settings = change.settings();
    NodeSettings pinned = pins.narrowerThan(change.scope(), tracked).only(settings::has);
    if (!pinned.isEmpty()) {
      return Optional.of("it is pinned to " + pinned);
    }
    Optional<String> objection = steering.objection(tracked, settings);
    if (objection.isPresent()) {
      return objection;
    }
    if (!settings.knobs().stream().allMatch(tracked.unstated().with(node.intended())::has)) {
      return Optional.of("it has not said what it runs now, so the change could not be undone");
    }
    return Silence.isMissing(node, clock.now()) ? Optional.of("it is silent") : Optional.empty();
  }
}
