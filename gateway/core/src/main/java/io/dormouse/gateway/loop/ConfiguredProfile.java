package io.dormouse.gateway.loop;

import io.dormouse.analytics.alert.Thresholds;
import io.dormouse.analytics.energy.BatteryType;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.model.SilenceLimit;
import io.dormouse.analytics.model.Targets;
import io.dormouse.config.settings.NodeProfile;
import io.dormouse.config.settings.StockProfile;

/** What the settings file says about a node, in the form that is asked for with each report. */
record ConfiguredProfile(
    NodeSettings pin,
    Targets targets,
    BatteryType battery,
    Thresholds thresholds,
    SilenceLimit silenceLimit,
    StockProfile stock) {
  static ConfiguredProfile of(NodeProfile layered) {
    Thresholds thresholds = layered.alerts().toThresholds();
    return new ConfiguredProfile(
        layered.pin(),
        layered.targets().toTargets(),
        layered.battery().toType(),
        thresholds,
        thresholds.silenceLimit(),
        layered.stock());
  }
}
