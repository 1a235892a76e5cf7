package io.dormouse.config.settings;

import io.dormouse.config.schema.Secret;
import io.dormouse.config.schema.Setting;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** The section {@code mqtt}. */
public record MqttSettings(
    @Setting(
            label = "URL",
            doc = "The broker, such as tcp://127.0.0.1:1883, or ssl:// for TLS.",
            choices = {"tcp", "ssl", "mqtt", "mqtts"})
        URI url,
    @Setting(doc = "Whether to obey commands that arrive through the broker.", byDefault = "false")
        boolean commands,
    @Setting(
            label = "Home Assistant",
            doc = "Whether to describe the nodes to Home Assistant, by its MQTT discovery.",
            byDefault = "false")
        boolean homeAssistant,
    @Setting(
            label = "Home Assistant prefix",
            doc = "The discovery prefix that is set in Home Assistant.",
            byDefault = "homeassistant",
            pattern = "[\\w-]+(/[\\w-]+)*",
            allowed = "a topic of letters, digits, dashes and underscores")
        String homeAssistantPrefix,
    @Setting(doc = "The user to sign in as.") @Nullable String username,
    @Setting(doc = "That user's password.") @Nullable Secret password,
    @Setting(label = "CA file", doc = "PEM certificates to trust in place of the system's.")
        @Nullable Path caFile,
    @Setting(label = "Certificate file", doc = "A PEM certificate to sign in with.")
        @Nullable Path certFile,
    @Setting(doc = "That certificate's private key, as unencrypted PKCS #8 PEM.")
        @Nullable Path keyFile,
    @Setting(label = "Client id", doc = "By default, dormouse- and the gateway's id.")
        @Nullable String clientId,
    @Setting(
            doc = "How long the broker may stay silent before the connection is made anew.",
            byDefault = "30s",
            min = "1s",
            max = "10min")
        Duration timeout) {

  public MqttSettings {
    if (url.getUserInfo() != null) {
      throw new IllegalArgumentException(
          "url: put the user and password under username and password, where they stay secret");
    }
    if (password != null && username == null) {
      throw new IllegalArgumentException("password: it needs a username as well");
    }
    if ((certFile == null) != (keyFile == null)) {
      throw new IllegalArgumentException("cert-file: give both cert-file and key-file, or neither");
    }
    if ((caFile != null || certFile != null) && !isTls(url)) {
      throw new IllegalArgumentException(
          "url: certificates have no effect unless it starts with ssl:// or mqtts://");
    }
  }

  public boolean usesTls() {
    return isTls(url);
  }

  private static boolean isTls(URI url) {
    return "ssl".equalsIgnoreCase(url.getScheme()) || "mqtts".equalsIgnoreCase(url.getScheme());
  }
}
