package io.dormouse.config.settings;

import io.dormouse.config.schema.Setting;
import io.dormouse.config.schema.Unit;
import java.time.Duration;

/** The section {@code journal}. */
public record JournalSettings(
    @Setting(
            label = "Size limit",
            doc = "At this size the oldest telemetry is dropped first.",
            unit = Unit.BYTES,
            byDefault = "256MB",
            min = "1MB")
        long maxSize,
    @Setting(
            doc =
                "How soon a report is on disk. A longer time spares the flash, and is what a power cut may lose.",
            byDefault = "1s",
            min = "100ms",
            max = "5min")
        Duration onDiskWithin,
    @Setting(
            doc = "Older local history is thinned to one sample of each series every 15 minutes.",
            byDefault = "3d",
            min = "1h")
        Duration thinAfter,
    @Setting(doc = "Older local history is deleted.", byDefault = "400d", min = "1h")
        Duration keepFor) {}
