package io.dormouse.gateway.cli.compare;

import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.Targets;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** What one run measured. */
public final class Outcome {
  private final Trial trial;
  private final Map<Metric, Number> measured;
  private final List<Place> places;

  /** A metric that the run could not measure, such as latency with nothing delivered, is absent. */
  Outcome(Trial trial, Map<Metric, Number> measured, List<Place> places) {
    this.trial = trial;
    this.measured = Map.copyOf(measured);
    this.places = List.copyOf(places);
  }

  /** The run and every metric by its key, with null for those that were not measured. */
  public Map<String, @Nullable Object> toPlain() {
    Map<String, @Nullable Object> plain = new LinkedHashMap<>();
    plain.put("policy", trial.policy());
    plain.put("load", trial.load());
    plain.put("seed", trial.seed());
    for (Metric metric : Metric.values()) {
      plain.put(metric.key(), measured.get(metric));
    }
    return plain;
  }

  /** One line for each metric that was measured. */
  public String toText() {
    return Arrays.stream(Metric.values())
        .flatMap(
            metric ->
                get(metric).stream()
                    .map(value -> "%-20s%s%n".formatted(metric.heading(), metric.format(value))))
        .collect(Collectors.joining());
  }

  boolean meetsTargets() {
    Targets targets = trial.targets();
    return get(Metric.DELIVERY).orElse(0.0) >= targets.delivery()
        && get(Metric.LATENCY_P95).orElse(0.0) <= Durations.seconds(targets.latencyP95());
  }

  Trial trial() {
    return trial;
  }

  Optional<Double> get(Metric metric) {
    return Optional.ofNullable(measured.get(metric)).map(Number::doubleValue);
  }

  List<Place> places() {
    return places;
  }

  /**
   * A node on the map.
   *
   * @param lifetimeDays infinite for the sink
   */
  record Place(NodeId id, double x, double y, @Nullable NodeId parent, double lifetimeDays) {}
}
