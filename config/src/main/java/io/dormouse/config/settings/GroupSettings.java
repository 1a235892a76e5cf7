package io.dormouse.config.settings;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.config.schema.Overrides;
import io.dormouse.config.schema.Setting;
import java.util.List;

/** One entry of {@code groups}. */
public record GroupSettings(
    @Setting(doc = "The nodes in the group. A node is in one group at most.") List<NodeId> members,
    @Setting(doc = "Settings that no policy may change.") NodeSettings pin,
    @Setting(doc = "The group's own targets.") Overrides<TargetSettings> targets,
    @Setting(doc = "The group's own batteries.") Overrides<BatterySettings> battery,
    @Setting(doc = "The group's own thresholds.") Overrides<AlertSettings> alerts)
    implements NodeProfile.Layer {}
