package io.dormouse.config.settings;

import io.dormouse.config.schema.Secret;
import io.dormouse.config.schema.Setting;
import java.net.URI;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** The section {@code mqtt}. */
public record MqttSettings(
    @Setting(
            label = "URL",
            doc = "The broker, such as tcp://127.0.0.1:1883.",
            choices = {"tcp", "ssl", "ws", "wss"})
        URI url,
    @Setting(doc = "Whether to obey commands that arrive through the broker.", byDefault = "false")
        boolean commands,
    @Setting(doc = "The user to sign in as.") @Nullable String username,
    @Setting(doc = "That user's password.") @Nullable Secret password,
    @Setting(label = "CA file", doc = "PEM certificates to trust in place of the system's.")
        @Nullable Path caFile) {}
