package io.dormouse.config.settings;

import io.dormouse.config.schema.Secret;
import io.dormouse.config.schema.Setting;
import java.net.URI;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** The section {@code influx}. */
public record InfluxSettings(
    @Setting(
            label = "URL",
            doc = "The server, such as http://127.0.0.1:8086.",
            choices = {"http", "https"})
        URI url,
    @Setting(doc = "The database, or for InfluxDB 2 the bucket.", byDefault = "dormouse")
        String database,
    @Setting(doc = "The user to sign in as.") @Nullable String username,
    @Setting(doc = "That user's password.") @Nullable Secret password,
    @Setting(doc = "An API token, in place of a user and password.") @Nullable Secret token,
    @Setting(label = "CA file", doc = "PEM certificates to trust in place of the system's.")
        @Nullable Path caFile) {}
