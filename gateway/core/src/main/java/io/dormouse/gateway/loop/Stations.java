package io.dormouse.gateway.loop;

import static java.util.Objects.requireNonNull;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.radio.RadioStatus;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The radios that are attached, and the way from a node to the one that sends its commands. */
final class Stations {
  private final Map<String, Station> byName = new LinkedHashMap<>();

  void add(Station station) {
    byName.put(station.name(), station);
  }

  Station remove(String name) {
    return requireNonNull(byName.remove(name), name);
  }

  List<Station> all() {
    return List.copyOf(byName.values());
  }

  /** Empty if the node's radio has been taken out of the settings. */
  Optional<Station> of(TrackedNode node) {
    return Optional.ofNullable(byName.get(node.radio));
  }

  void reconcile(TrackedNode node) {
    of(node).ifPresent(station -> station.commands.reconcile(node));
  }

  void nudge(TrackedNode node) {
    of(node).ifPresent(station -> station.commands.nudge(node));
  }

  /** A node has turned up behind another radio, which takes over its pending command. */
  void move(TrackedNode node, String radio) {
    of(node).ifPresent(station -> station.commands.cancel(node));
    node.radio = radio;
    reconcile(node);
  }

  /** Makes every radio drop what it keeps on a node, which more than one may have heard. */
  void forget(TrackedNode node) {
    byName.values().forEach(station -> station.forget(node));
  }

  Map<String, String> causesOfThoseDown() {
    Map<String, String> causes = new HashMap<>();
    for (Station station : byName.values()) {
      if (station.status().orElse(null) instanceof RadioStatus.Down down) {
        causes.put(station.name(), down.cause());
      }
    }
    return causes;
  }

  /** How long each pending command has gone unanswered. */
  Map<NodeId, Duration> unconfirmedFor() {
    Map<NodeId, Duration> waits = new HashMap<>();
    byName.values().forEach(station -> waits.putAll(station.commands.unconfirmedFor()));
    return waits;
  }
}
