package io.dormouse.radio.sim;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import java.time.Duration;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * How a simulated node really stands. Power and energy cover the measured part of the run so far.
 *
 * @param x in metres, as is {@code y}; a table of links has no positions, and is drawn as a ring
 * @param cutOff whether the node is alive but its packets cannot get to the sink as things stand
 * @param hops zero for the sink, and for a node without a parent
 * @param settings what its MAC runs on
 * @param schedules the synchronizers of those that it follows, the primary one first
 * @param clockAhead of the sink's
 * @param charge the share of the battery that is left
 * @param lifetimeDays from the start of the run; infinite for the sink, and before any measurement
 */
public record NodeTruth(
    NodeId id,
    double x,
    double y,
    boolean alive,
    boolean cutOff,
    @Nullable NodeId parent,
    int hops,
    NodeSettings settings,
    List<NodeId> schedules,
    Duration clockAhead,
    int queued,
    double charge,
    double powerMw,
    double lifetimeDays,
    Map<Cause, Double> joules) {

  public NodeTruth {
    schedules = List.copyOf(schedules);
    joules = Collections.unmodifiableMap(new EnumMap<>(joules));
  }
}
