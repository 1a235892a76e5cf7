package io.dormouse.radio.sim;

import io.dormouse.analytics.model.NodeId;
import java.time.Instant;

/** A reading as a simulated node took it, whether or not it then arrived. */
public record TakenReading(
    NodeId node, Instant time, String channel, double value, boolean critical) {}
