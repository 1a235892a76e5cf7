package io.dormouse.gateway.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import io.dormouse.config.BadInputException;
import io.dormouse.config.TextFiles;
import io.dormouse.config.internal.Addresses;
import io.dormouse.config.internal.Heap;
import io.dormouse.config.settings.HttpSettings;
import io.dormouse.config.settings.Settings;
import io.dormouse.gateway.api.Tokens;
import io.dormouse.gateway.json.Json;
import io.dormouse.gateway.ops.Operation;
import io.dormouse.gateway.sink.Tls;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.HttpURLConnection;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import javax.net.ssl.HttpsURLConnection;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLPeerUnverifiedException;
import javax.net.ssl.SSLSession;
import org.jspecify.annotations.Nullable;

/** Asks a running gateway for operations, through its HTTP API. */
final class GatewayClient {
  private static final int PATIENCE_MILLIS = 30_000;
  private static final int LONGEST_TOKEN_BYTES = 4096;

  /** How much larger JSON is as objects than as text. */
  private static final int JSON_GROWTH = 16;

  private final URI url;
  private final String token;
  private final @Nullable Tls tls;

  private GatewayClient(URI url, String token, @Nullable Path caFile) throws IOException {
    if (token.chars().anyMatch(Character::isISOControl)) {
      throw new BadInputException("the token holds a line break or another control character");
    }
    this.url = url;
    this.token = token;
    tls = caFile == null ? null : Tls.load(caFile, null, null);
  }

  static GatewayClient at(@Nullable URI url, @Nullable String token, @Nullable Path caFile)
      throws IOException {
    if (url == null || token == null) {
      throw new BadInputException("name the gateway with --config FILE, or with --url and --token");
    }
    if (url.getHost() == null
        || url.getPort() > 0xFFFF
        || !String.valueOf(url.getScheme()).matches("https?")) {
      throw new BadInputException(
          "--url: expected an address such as http://127.0.0.1:8080, but got "
              + Addresses.shown(url));
    }
    return new GatewayClient(url, token.strip(), caFile);
  }

  static GatewayClient of(Settings settings) throws IOException {
    HttpSettings http = settings.http();
    if (http == null) {
      throw new BadInputException(
          "those settings have no http section, so that gateway has no API");
    }
    Path tokenFile = Tokens.file(settings.dataDir());
    if (http.token() == null && !Files.isReadable(tokenFile)) {
      throw new IOException(
          "cannot read the token in "
              + tokenFile
              + "; start the gateway first, and run this as its user");
    }
    String token =
        http.token() == null
            ? TextFiles.read(tokenFile, LONGEST_TOKEN_BYTES).strip()
            : http.token().reveal();
    return new GatewayClient(http.address(http.listen().port()), token, http.certFile());
  }

  JsonNode perform(Operation operation, Map<String, Object> arguments) throws IOException {
    int status;
    JsonNode body;
    try {
      HttpURLConnection request = post(operation, Json.write(arguments).getBytes(UTF_8));
      status = request.getResponseCode();
      try (InputStream in = status < 400 ? request.getInputStream() : request.getErrorStream()) {
        body = Json.toTree(Json.readOrKeep(in == null ? "" : text(in)));
      }
    } catch (SSLException e) {
      throw new IOException(
          "no trusted gateway answers at "
              + Addresses.shown(url)
              + "; check its name, and give its certificate with --ca-file",
          e);
    } catch (IOException e) {
      throw new IOException(
          "no gateway answers at " + Addresses.shown(url) + "; is it running?", e);
    }
    if (status == 200 && body.isContainerNode()) {
      return body;
    }
    String otherwise =
        status == 401
            ? " does not know this token"
            : " answered " + status + ", but not as a gateway does";
    String error = body.path("error").asText(Addresses.shown(url) + otherwise);
    if (List.of(400, 404, 409, 413).contains(status)) {
      throw new BadInputException(error);
    }
    throw new IOException(error);
  }

  private String text(InputStream answer) throws IOException {
    int most = (int) Math.min(1 << 30, Heap.bytesForInput() / JSON_GROWTH);
    byte[] bytes = answer.readNBytes(most);
    if (answer.read() >= 0) {
      throw Heap.refusal(
          "the answer of " + url + " is larger than the limit of " + most + " bytes");
    }
    return new String(bytes, UTF_8);
  }

  private HttpURLConnection post(Operation operation, byte[] body) throws IOException {
    URI target =
        URI.create(url.toString().replaceAll("/$", "") + "/api/operations/" + operation.key());
    HttpURLConnection request = (HttpURLConnection) target.toURL().openConnection();
    if (tls != null && request instanceof HttpsURLConnection secure) {
      secure.setSSLSocketFactory(tls.sockets());
      secure.setHostnameVerifier((host, session) -> isListed(session, tls));
    }
    request.setConnectTimeout(PATIENCE_MILLIS);
    request.setReadTimeout(PATIENCE_MILLIS);
    request.setRequestProperty("Authorization", "Bearer " + token);
    request.setRequestProperty("User-Agent", "dormouse-ctl");
    request.setRequestProperty("Content-Type", "application/json");
    request.setDoOutput(true);
    // Only in this mode does the JDK never send a request twice.
    request.setFixedLengthStreamingMode(body.length);
    try (OutputStream out = request.getOutputStream()) {
      out.write(body);
    }
    return request;
  }

  /** A server whose very own certificate is in the file is the right one under any name. */
  private static boolean isListed(SSLSession session, Tls tls) {
    try {
      return Stream.of(tls.trust().getAcceptedIssuers())
          .anyMatch(session.getPeerCertificates()[0]::equals);
    } catch (SSLPeerUnverifiedException e) {
      return false;
    }
  }
}
