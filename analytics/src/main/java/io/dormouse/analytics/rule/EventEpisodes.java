package io.dormouse.analytics.rule;

import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.Fleet;
import io.dormouse.analytics.model.Node;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.Report;
import io.dormouse.analytics.model.Traffic;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * Tells aperiodic from periodic traffic, and tracks the sources that are in an episode of it.
 *
 * @param started when each source's episode began
 */
record EventEpisodes(RuleSettings.Event settings, Map<NodeId, Instant> started) {
  /** Fewer gaps than this do not show a period. */
  private static final int LEAST_GAPS = 3;

  EventEpisodes after(RuleRound round) {
    Instant now = round.fleet().now();
    Map<NodeId, Instant> next = new TreeMap<>();
    for (Node node : round.fleet().nodes().values()) {
      Instant since = started.get(node.id());
      if (signs(node, now.minus(settings.quiet())) >= (since == null ? settings.signs() : 1)) {
        next.put(node.id(), since == null ? now : since);
      }
    }
    return new EventEpisodes(settings, next);
  }

  /** Each relay that must stay awake, with a source that it serves. */
  Map<NodeId, NodeId> routes(Fleet fleet) {
    Map<NodeId, NodeId> sources = new HashMap<>();
    started.forEach(
        (source, since) -> {
          // A sensor stuck on alarm must not drain its whole route.
          if (since.plus(settings.longestEpisode()).isAfter(fleet.now())) {
            Optional<NodeId> hop = parent(source, fleet);
            while (hop.isPresent() && sources.putIfAbsent(hop.get(), source) == null) {
              hop = parent(hop.get(), fleet);
            }
          }
        });
    return sources;
  }

  private static Optional<NodeId> parent(NodeId id, Fleet fleet) {
    return Optional.ofNullable(fleet.nodes().get(id)).map(Node::report).map(Report::parent);
  }

  private long signs(Node node, Instant from) {
    if (node.lastHeard().isBefore(from)) {
      return 0;
    }
    List<Traffic.Arrival> arrivals = new ArrayList<>(node.traffic().recent());
    arrivals.sort(Comparator.comparing(Traffic.Arrival::takenAt));
    List<Duration> usual = new ArrayList<>();
    List<Duration> lately = new ArrayList<>();
    for (int i = 1; i < arrivals.size(); i++) {
      Traffic.Arrival arrival = arrivals.get(i);
      boolean recent = arrival.takenAt().plus(arrival.latency()).isAfter(from);
      (recent ? lately : usual)
          .add(Duration.between(arrivals.get(i - 1).takenAt(), arrival.takenAt()));
    }
    long critical = node.traffic().lastCritical().filter(from::isBefore).isPresent() ? 1 : 0;
    if (usual.size() < LEAST_GAPS) {
      return critical;
    }
    Collections.sort(usual);
    double early = settings.earlyShare() * Durations.seconds(usual.get(usual.size() / 2));
    // A lone event is over before a command could arrive, so it must not count twice.
    return Math.max(
        critical, lately.stream().filter(gap -> Durations.seconds(gap) < early).count());
  }
}
