package io.dormouse.gateway.sink;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.dormouse.config.TextFiles;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.Base64;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.net.ssl.KeyManager;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocketFactory;
import javax.net.ssl.TrustManager;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509TrustManager;
import org.jspecify.annotations.Nullable;

/** What a client or a server needs for TLS, read from PEM files. */
public record Tls(SSLContext context, X509TrustManager trust) {
  private static final Pattern PRIVATE_KEY =
      Pattern.compile("-----BEGIN PRIVATE KEY-----([^-]+)-----END");

  /** Without a CA file, the system's certificates are trusted. */
  public static Tls load(@Nullable Path caFile, @Nullable Path certFile, @Nullable Path keyFile)
      throws IOException {
    try {
      KeyStore trusted = null;
      if (caFile != null) {
        trusted = emptyStore();
        for (Certificate certificate : certificates(caFile)) {
          trusted.setCertificateEntry("ca-" + trusted.size(), certificate);
        }
      }
      TrustManagerFactory factory =
          TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
      factory.init(trusted);
      TrustManager[] trust = factory.getTrustManagers();
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(
          certFile == null || keyFile == null ? null : identity(certFile, keyFile), trust, null);
      return new Tls(context, (X509TrustManager) trust[0]);
    } catch (GeneralSecurityException e) {
      throw new IOException("cannot set up TLS", e);
    }
  }

  public SSLSocketFactory sockets() {
    return context.getSocketFactory();
  }

  private static KeyManager[] identity(Path certFile, Path keyFile)
      throws IOException, GeneralSecurityException {
    Certificate[] chain = certificates(certFile);
    Matcher pem = PRIVATE_KEY.matcher(read(keyFile));
    if (!pem.find()) {
      throw new IOException(
          keyFile
              + " holds no unencrypted PKCS #8 key; convert it with openssl pkcs8 -topk8 -nocrypt");
    }
    PrivateKey key =
        KeyFactory.getInstance(chain[0].getPublicKey().getAlgorithm())
            .generatePrivate(new PKCS8EncodedKeySpec(Base64.getMimeDecoder().decode(pem.group(1))));
    KeyStore store = emptyStore();
    store.setKeyEntry("client", key, new char[0], chain);
    KeyManagerFactory factory =
        KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
    factory.init(store, new char[0]);
    return factory.getKeyManagers();
  }

  private static Certificate[] certificates(Path file) throws IOException {
    byte[] pem = read(file).getBytes(UTF_8);
    try {
      Certificate[] found =
          CertificateFactory.getInstance("X.509")
              .generateCertificates(new ByteArrayInputStream(pem))
              .toArray(Certificate[]::new);
      if (found.length > 0) {
        return found;
      }
    } catch (GeneralSecurityException e) {
      throw new IOException(file + " is not a file of PEM certificates", e);
    }
    throw new IOException(file + " holds no certificate");
  }

  private static String read(Path file) {
    return TextFiles.read(file, 4 << 20);
  }

  private static KeyStore emptyStore() throws IOException, GeneralSecurityException {
    KeyStore store = KeyStore.getInstance("PKCS12");
    store.load(null, null);
    return store;
  }
}
