package io.dormouse.gateway.staged;

import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.gateway.loop.Scope;
import java.time.Duration;

/**
 * Settings to roll out, and how carefully.
 *
 * @param canaryShare of the nodes in the first wave, from 0 to 1; at least one goes
 * @param waves in which the rest follow
 * @param soak how long the field is watched after a wave has confirmed
 * @param latencyTolerance by what share a node's latency may grow
 */
public record Change(
    Scope scope,
    NodeSettings settings,
    double canaryShare,
    int waves,
    Duration soak,
    double latencyTolerance,
    String by) {}
