package io.dormouse.config.settings;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.config.schema.Overrides;
import io.dormouse.config.schema.Setting;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One entry of {@code groups}. */
public record GroupSettings(
    @Setting(doc = "The nodes in the group. A node is in one group at most.") List<NodeId> members,
    @Setting(doc = "Settings that no policy may change.") NodeSettings pin,
    @Setting(doc = "The group's own targets.") Overrides<TargetSettings> targets,
    @Setting(doc = "The group's own batteries.") Overrides<BatterySettings> battery,
    @Setting(doc = "The group's own thresholds.") Overrides<AlertSettings> alerts,
    @Setting(doc = "Replaces stock-nodes.payload for the group.") @Nullable PayloadSettings payload,
    @Setting(
            doc = "Replaces stock-nodes.scale for the channels that it names.",
            pattern = StockProfile.CHANNEL,
            allowed = StockProfile.CHANNEL_IN_WORDS)
        Map<String, StockNodeSettings.Scale> scale,
    @Setting(doc = "Replaces stock-nodes.speaks for the group.")
        StockNodeSettings.@Nullable Speaks speaks)
    implements NodeProfile.Layer {

  public GroupSettings(
      List<NodeId> members,
      NodeSettings pin,
      Overrides<TargetSettings> targets,
      Overrides<BatterySettings> battery,
      Overrides<AlertSettings> alerts) {
    this(members, pin, targets, battery, alerts, null, Map.of(), null);
  }
}
