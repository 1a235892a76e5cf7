package io.dormouse.config.settings;

import io.dormouse.config.schema.Secret;
import io.dormouse.config.schema.Setting;
import org.jspecify.annotations.Nullable;

/** The section {@code security}. */
public record SecuritySettings(
    @Setting(
            doc = "The key from which each node's own is derived.",
            pattern = "\\p{XDigit}{32}",
            allowed = "32 hex digits")
        @Nullable Secret siteKey) {}
