package io.dormouse.config.settings;

import io.dormouse.config.schema.Setting;
import io.dormouse.config.schema.Unit;
import org.jspecify.annotations.Nullable;

/** The section {@code battery}. Groups and nodes replace single keys, so each stands alone. */
public record BatterySettings(
    @Setting(
            doc = "The voltage at which a node stops working.",
            unit = Unit.VOLTS,
            min = "0.5V",
            max = "60V")
        @Nullable Double cutoff) {}
