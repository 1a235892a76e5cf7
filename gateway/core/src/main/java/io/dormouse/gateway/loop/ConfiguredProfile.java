package io.dormouse.gateway.loop;

import io.dormouse.analytics.alert.Thresholds;
import io.dormouse.analytics.energy.BatteryType;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.model.Targets;
import io.dormouse.config.settings.NodeProfile;
import io.dormouse.config.settings.StockProfile;

/** What the settings file says about a node, in the form that is asked for with each report. */
record ConfiguredProfile(
    NodeSettings pin,
    Targets targets,
    BatteryType battery,
    Thresholds thresholds,
    StockProfile stock) {
  static ConfiguredProfile of(NodeProfile layered) {
    return new ConfiguredProfile(
        layered.pin(),
        layered.targets().toTargets(),
        layered.battery().toType(),
        layered.alerts().toThresholds(),
        layered.stock());
  }
}
