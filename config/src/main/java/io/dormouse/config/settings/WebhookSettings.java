package io.dormouse.config.settings;

import io.dormouse.config.schema.Secret;
import io.dormouse.config.schema.Setting;
import java.net.URI;
import org.jspecify.annotations.Nullable;

/** The section {@code webhook}. */
public record WebhookSettings(
    @Setting(
            label = "URL",
            doc = "Where each alert is posted as JSON.",
            choices = {"http", "https"},
            secret = true)
        URI url,
    @Setting(doc = "Sent as a bearer token.") @Nullable Secret token) {}
