package io.dormouse.config.settings;

import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.config.schema.Overrides;
import io.dormouse.config.schema.Setting;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One entry of {@code nodes}. */
public record NodeOverrides(
    @Setting(
            doc = "What the console and alerts call the node.",
            pattern = "[^\\p{Cntrl}]{1,64}",
            allowed = "a name of up to 64 characters")
        @Nullable String name,
    @Setting(
            doc = "The node's group.",
            pattern = "[^\\p{Cntrl}]{1,64}",
            allowed = "a name of up to 64 characters")
        @Nullable String group,
    @Setting(doc = "Settings that no policy may change.") NodeSettings pin,
    @Setting(doc = "The node's own targets.") Overrides<TargetSettings> targets,
    @Setting(doc = "The node's own battery.") Overrides<BatterySettings> battery,
    @Setting(doc = "The node's own thresholds.") Overrides<AlertSettings> alerts,
    @Setting(doc = "Replaces stock-nodes.payload for the node.") @Nullable PayloadSettings payload,
    @Setting(
            doc = "Replaces stock-nodes.scale for the channels that it names.",
            pattern = StockProfile.CHANNEL,
            allowed = StockProfile.CHANNEL_IN_WORDS)
        Map<String, StockNodeSettings.Scale> scale,
    @Setting(doc = "Replaces stock-nodes.speaks for the node.")
        StockNodeSettings.@Nullable Speaks speaks)
    implements NodeProfile.Layer {

  public NodeOverrides(
      @Nullable String name,
      @Nullable String group,
      NodeSettings pin,
      Overrides<TargetSettings> targets,
      Overrides<BatterySettings> battery,
      Overrides<AlertSettings> alerts) {
    this(name, group, pin, targets, battery, alerts, null, Map.of(), null);
  }
}
