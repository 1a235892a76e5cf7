package io.dormouse.config.settings;

import io.dormouse.config.schema.Secret;
import io.dormouse.config.schema.Setting;
import java.net.URI;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** The section {@code webhook}. */
public record WebhookSettings(
    @Setting(
            label = "URL",
            doc = "Where each alert is posted as JSON.",
            choices = {"http", "https"},
            secret = true)
        URI url,
    @Setting(doc = "Sent as a bearer token.") @Nullable Secret token,
    @Setting(label = "CA file", doc = "PEM certificates to trust in place of the system's.")
        @Nullable Path caFile) {
  /** The address is a secret too. */
  @Override
  public String toString() {
    return "WebhookSettings[url=(hidden), token=" + token + ", caFile=" + caFile + "]";
  }
}
