package io.dormouse.analytics.alert;

import io.dormouse.analytics.model.NodeId;
import java.time.Duration;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * How the gateway itself is doing.
 *
 * @param radiosDown the cause, by the radio's name; not those that are still starting
 * @param sinkLags the age of the oldest entry that a sink has yet to take, by the sink's name
 * @param journalDropped how many entries the journal has ever dropped
 * @param journalProblem what else is wrong with the journal; null while all is well
 * @param stuckRollouts what holds a staged rollout up, by its id
 * @param unconfirmedFor how long each command that is under way has waited
 */
public record Vitals(
    Map<String, String> radiosDown,
    Map<String, Duration> sinkLags,
    long journalDropped,
    @Nullable String journalProblem,
    Map<String, String> stuckRollouts,
    Map<NodeId, Duration> unconfirmedFor) {
  public static final Vitals HEALTHY = new Vitals(Map.of(), Map.of(), 0, null, Map.of(), Map.of());
}
