package io.dormouse.testbed;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.CertificateFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocketFactory;
import javax.net.ssl.TrustManagerFactory;
import org.jspecify.annotations.Nullable;

/**
 * What a test server asks of its clients.
 *
 * @param login whether it takes only {@link #USER} with {@link #PASSWORD}
 * @param tls the certificate that it shows; null for plain text
 */
public record Access(boolean login, @Nullable Certificate tls) {
  public static final Access OPEN = new Access(false, null);
  public static final String USER = "gateway";
  public static final String PASSWORD = "hazel-nut-7";

  /** Trusts this server's certificate and no other. */
  SSLSocketFactory sockets() {
    try (InputStream pem = Files.newInputStream(requireNonNull(tls).file())) {
      KeyStore store = KeyStore.getInstance("PKCS12");
      store.load(null, null);
      store.setCertificateEntry(
          "ca", CertificateFactory.getInstance("X.509").generateCertificate(pem));
      TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
      trust.init(store);
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(null, trust.getTrustManagers(), null);
      return context.getSocketFactory();
    } catch (IOException | GeneralSecurityException e) {
      throw new IllegalStateException(e);
    }
  }
}
