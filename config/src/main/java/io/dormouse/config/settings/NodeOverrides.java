package io.dormouse.config.settings;

import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.config.schema.Overrides;
import io.dormouse.config.schema.Setting;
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
    @Setting(doc = "The node's own thresholds.") Overrides<AlertSettings> alerts)
    implements NodeProfile.Layer {}
