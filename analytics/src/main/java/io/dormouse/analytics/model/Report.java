package io.dormouse.analytics.model;

import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A node's account of itself. A stock node can fill in only some of it.
 *
 * @param settingsVersion the version in force; 0 for the settings that the node was built with
 * @param rssiDbm at which the parent and the node hear each other
 * @param schedules the synchronizers of the schedules that it follows, the primary one first
 * @param nextWithin the longest that the node will stay silent; null if it does not say
 */
public record Report(
    int settingsVersion,
    NodeId parent,
    int hops,
    @Nullable Integer rssiDbm,
    Battery battery,
    @Nullable Double temperatureCelsius,
    @Nullable Activity activity,
    List<NodeId> schedules,
    List<Neighbour> neighbours,
    @Nullable Duration nextWithin) {

  public Report {
    schedules = List.copyOf(schedules);
    neighbours = List.copyOf(neighbours);
  }

  public Report with(Battery other) {
    return other.equals(battery)
        ? this
        : new Report(
            settingsVersion,
            parent,
            hops,
            rssiDbm,
            other,
            temperatureCelsius,
            activity,
            schedules,
            neighbours,
            nextWithin);
  }
}
