package io.dormouse.config.settings;

import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.config.schema.Overrides;

/** The values that hold for one node, once its group's and its own are laid over the site's. */
public record NodeProfile(
    NodeSettings pin, TargetSettings targets, BatterySettings battery, AlertSettings alerts) {

  /** What a group or a node may say about itself. */
  interface Layer {
    NodeSettings pin();

    Overrides<TargetSettings> targets();

    Overrides<BatterySettings> battery();

    Overrides<AlertSettings> alerts();
  }

  NodeProfile with(Layer layer) {
    return new NodeProfile(
        pin.with(layer.pin()),
        layer.targets().applyTo(targets),
        layer.battery().applyTo(battery),
        layer.alerts().applyTo(alerts));
  }
}
