package io.dormouse.config.settings;

import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.config.schema.Overrides;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The values that hold for one node, once its group's and its own are laid over the site's. */
public record NodeProfile(
    NodeSettings pin,
    TargetSettings targets,
    BatterySettings battery,
    AlertSettings alerts,
    StockProfile stock) {

  public NodeProfile(
      NodeSettings pin, TargetSettings targets, BatterySettings battery, AlertSettings alerts) {
    this(pin, targets, battery, alerts, StockProfile.DEFAULT);
  }

  /** What a group or a node may say about itself. */
  interface Layer {
    NodeSettings pin();

    Overrides<TargetSettings> targets();

    Overrides<BatterySettings> battery();

    Overrides<AlertSettings> alerts();

    @Nullable PayloadSettings payload();

    Map<String, StockNodeSettings.Scale> scale();

    StockNodeSettings.@Nullable Speaks speaks();
  }

  NodeProfile with(Layer layer) {
    return new NodeProfile(
        pin.with(layer.pin()),
        layer.targets().applyTo(targets),
        layer.battery().applyTo(battery),
        layer.alerts().applyTo(alerts),
        stock.with(layer));
  }
}
