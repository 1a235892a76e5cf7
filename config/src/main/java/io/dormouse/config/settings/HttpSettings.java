package io.dormouse.config.settings;

import io.dormouse.config.schema.Secret;
import io.dormouse.config.schema.Setting;
import java.net.URI;
import java.nio.file.Path;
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
        @Nullable Secret readToken,
    @Setting(
            label = "Certificate file",
            doc = "A PEM certificate and its chain. With it, the server speaks HTTPS only.")
        @Nullable Path certFile,
    @Setting(doc = "That certificate's private key, as unencrypted PKCS #8 PEM.")
        @Nullable Path keyFile) {
  public HttpSettings {
    if ((certFile == null) != (keyFile == null)) {
      throw new IllegalArgumentException("cert-file: give both cert-file and key-file, or neither");
    }
  }

  /** Such as {@code https://127.0.0.1:8443/}, for the port that the server has taken. */
  public URI address(int port) {
    return URI.create(
        (certFile == null ? "http://" : "https://") + listen.host() + ":" + port + "/");
  }
}
