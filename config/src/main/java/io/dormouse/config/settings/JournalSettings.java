package io.dormouse.config.settings;

import io.dormouse.config.schema.Setting;
import io.dormouse.config.schema.Unit;

/** The section {@code journal}. */
public record JournalSettings(
    @Setting(
            label = "Size limit",
            doc = "At this size the oldest telemetry is dropped first.",
            unit = Unit.BYTES,
            byDefault = "256MB",
            min = "1MB")
        long maxSize) {}
