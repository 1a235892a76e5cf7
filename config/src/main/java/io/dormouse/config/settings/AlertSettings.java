package io.dormouse.config.settings;

import io.dormouse.config.schema.Setting;

/** The section {@code alerts}. Groups and nodes replace single keys, so each stands alone. */
public record AlertSettings(
    @Setting(
            doc = "Warns when a battery falls below this.",
            byDefault = "20%",
            allowed = BatteryLevel.ALLOWED)
        BatteryLevel batteryLow,
    @Setting(
            doc = "Raises a critical alert when a battery falls below this.",
            byDefault = "5%",
            allowed = BatteryLevel.ALLOWED)
        BatteryLevel batteryCritical) {}
