package io.dormouse.config.settings;

import io.dormouse.config.schema.Secret;
import io.dormouse.config.schema.Setting;
import org.jspecify.annotations.Nullable;

/** The section {@code http}. */
public record HttpSettings(
    @Setting(
            doc = "The address and port to listen on.",
            byDefault = "127.0.0.1:8080",
            allowed = "an address and a port, such as 127.0.0.1:8080")
        ListenAddress listen,
    @Setting(doc = "Grants full access. Without it, one is made at the first start.")
        @Nullable Secret token,
    @Setting(label = "Read-only token", doc = "Grants access without the right to change anything.")
        @Nullable Secret readToken) {}
