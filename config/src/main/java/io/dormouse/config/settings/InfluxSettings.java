package io.dormouse.config.settings;

import io.dormouse.config.schema.Secret;
import io.dormouse.config.schema.Setting;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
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
        @Nullable Path caFile,
    @Setting(
            doc = "Whether to compress what is written, for a metered or slow link.",
            byDefault = "false")
        boolean gzip,
    @Setting(
            doc = "How long one request may take before it is tried again.",
            byDefault = "30s",
            min = "100ms",
            max = "10min")
        Duration timeout) {

  public InfluxSettings {
    if (url.getUserInfo() != null) {
      throw new IllegalArgumentException(
          "url: put the user and password under username and password, where they stay secret");
    }
    if (token != null && (username != null || password != null)) {
      throw new IllegalArgumentException("token: give either a token, or a username and password");
    }
    if (password != null && username == null) {
      throw new IllegalArgumentException("password: it needs a username as well");
    }
    if (caFile != null && !"https".equalsIgnoreCase(url.getScheme())) {
      throw new IllegalArgumentException(
          "ca-file: it has no effect unless the url starts with https://");
    }
  }
}
