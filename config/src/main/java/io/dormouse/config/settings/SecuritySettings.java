package io.dormouse.config.settings;

import io.dormouse.config.schema.Secret;
import io.dormouse.config.schema.Setting;
import org.jspecify.annotations.Nullable;

/** The section {@code security}. */
public record SecuritySettings(
    @Setting(
            doc =
                "The secret from which the keys of all Dormouse nodes derive; `dormouse keys site`"
                    + " makes one. Without it their frames are rejected. Stock XBee nodes need none.",
            pattern = "\\p{XDigit}{32}",
            allowed = "32 hex digits, as 'dormouse keys site' prints them")
        @Nullable Secret siteKey) {}
