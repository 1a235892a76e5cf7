package io.dormouse.gateway.watch;

import io.dormouse.analytics.energy.Forecast;
import io.dormouse.analytics.model.NodeId;

/** A line of the battery-change list. */
public record BatteryChange(NodeId node, Forecast.Estimate forecast) {}
