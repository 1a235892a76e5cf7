package io.dormouse.radio.sim;

import java.util.EnumMap;
import java.util.Map;

/** A radio's time in each state, in nanoseconds, and its energy by cause. */
record RadioUsage(
    long powered, long transmit, long receive, long idle, Map<Cause, Double> joulesBy) {
  static final RadioUsage NONE = new RadioUsage(0, 0, 0, 0, Map.of());

  RadioUsage since(RadioUsage earlier) {
    Map<Cause, Double> joules = new EnumMap<>(Cause.class);
    joulesBy.forEach(
        (cause, j) -> joules.put(cause, j - earlier.joulesBy.getOrDefault(cause, 0.0)));
    return new RadioUsage(
        powered - earlier.powered,
        transmit - earlier.transmit,
        receive - earlier.receive,
        idle - earlier.idle,
        joules);
  }

  double joules() {
    return joulesBy.values().stream().mapToDouble(Double::doubleValue).sum();
  }

  /** The mean while the node was powered. */
  double meanMw() {
    return powered == 0 ? 0 : joules() * 1e12 / powered;
  }
}
