package io.dormouse.gateway.api;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import io.dormouse.gateway.json.Json;
import io.dormouse.gateway.ops.Operations;
import io.dormouse.gateway.ops.Refusal;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.URLDecoder;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.zip.GZIPOutputStream;

/** One HTTP request and its answer. Every wait for the client passes through here. */
final class Exchange implements AutoCloseable {
  private static final int WORTH_COMPRESSING_BYTES = 2048;

  /** As the JDK's server spells it. */
  private static final int UNKNOWN_LENGTH = 0;

  /** A client that takes so much within the time limit has not stalled. */
  private static final int PIECE_BYTES = 8192;

  private static final String JSON = "application/json";

  private final HttpExchange http;
  private final RequestThreads.Client client;

  Exchange(HttpExchange http, RequestThreads.Client client) throws IOException {
    this.http = http;
    this.client = client;
    client.proceed();
  }

  /** HEAD is answered as GET is, less the body. */
  String method() {
    return isHead() ? "GET" : http.getRequestMethod();
  }

  String rawPath() {
    return String.valueOf(http.getRequestURI().getRawPath());
  }

  String header(String name) {
    return Objects.requireNonNullElse(http.getRequestHeaders().getFirst(name), "");
  }

  String client() {
    return http.getRemoteAddress().getAddress().getHostAddress();
  }

  Map<String, String> query() {
    Map<String, String> query = new HashMap<>();
    String raw = http.getRequestURI().getRawQuery();
    for (String pair : raw == null || raw.isEmpty() ? new String[0] : raw.split("&")) {
      String[] parts = pair.split("=", 2);
      query.put(
          URLDecoder.decode(parts[0], UTF_8),
          parts.length < 2 ? "true" : URLDecoder.decode(parts[1], UTF_8));
    }
    return query;
  }

  /** An empty body is an empty object. */
  Map<String, Object> jsonBody() throws IOException {
    ByteArrayOutputStream body = new ByteArrayOutputStream();
    client.await(
        () -> body.writeBytes(http.getRequestBody().readNBytes(Operations.MAX_REQUEST_BYTES + 1)));
    return body.size() == 0 ? Map.of() : Operations.parse(body.toByteArray());
  }

  void setHeader(String name, String value) {
    http.getResponseHeaders().set(name, value);
  }

  void sendJson(int status, Object value) throws IOException {
    if (value instanceof Iterable) {
      stream(JSON, out -> Json.write(value, out));
    } else {
      send(status, JSON, Json.write(value).getBytes(UTF_8));
    }
  }

  void send(int status, String contentType, byte[] body) throws IOException {
    send(status, contentType, body.length, out -> out.write(body));
  }

  /** Answers with a body that may be too large to hold. */
  void stream(String contentType, Body body) throws IOException {
    send(200, contentType, UNKNOWN_LENGTH, body);
  }

  /** For an answer that is made whole before it is sent, at megabytes for a large fleet. */
  void whileMemoryAllows(RequestThreads.Transfer answer) throws IOException {
    if (!client.runLarge(answer)) {
      setHeader("Retry-After", "5");
      throw new Refusal(503, "too many clients are fetching the whole fleet; ask again later");
    }
  }

  /** The server first reads what is left of the request's body. */
  @Override
  public void close() throws IOException {
    client.await(http::close);
  }

  private void send(int status, String contentType, int length, Body body) throws IOException {
    setHeader("Content-Type", contentType);
    setHeader("Cache-Control", "no-store");
    setHeader("X-Content-Type-Options", "nosniff");
    setHeader("Referrer-Policy", "no-referrer");
    setHeader(
        "Content-Security-Policy", "default-src 'self'; base-uri 'none'; frame-ancestors 'none'");
    if (isHead()) {
      client.await(() -> http.sendResponseHeaders(status, -1));
      return;
    }
    boolean large = length == UNKNOWN_LENGTH || length > WORTH_COMPRESSING_BYTES;
    boolean gzip = large && header("Accept-Encoding").contains("gzip");
    if (gzip) {
      setHeader("Content-Encoding", "gzip");
    }
    client.await(() -> http.sendResponseHeaders(status, gzip ? UNKNOWN_LENGTH : length));
    try (OutputStream out = gzip ? new GZIPOutputStream(new ToClient()) : new ToClient()) {
      body.writeTo(out);
    }
  }

  private boolean isHead() {
    return http.getRequestMethod().equals("HEAD");
  }

  private final class ToClient extends OutputStream {
    @Override
    public void write(int value) throws IOException {
      client.await(() -> http.getResponseBody().write(value));
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
      for (int done = 0; done < length; done += PIECE_BYTES) {
        int start = offset + done;
        int piece = Math.min(PIECE_BYTES, length - done);
        client.await(() -> http.getResponseBody().write(bytes, start, piece));
      }
    }

    @Override
    public void close() throws IOException {
      client.await(http.getResponseBody()::close);
    }
  }

  @FunctionalInterface
  interface Body {
    void writeTo(OutputStream out) throws IOException;
  }
}
