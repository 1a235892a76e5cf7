package io.dormouse.testbed;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.HttpURLConnection;
import java.net.URI;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import javax.net.ssl.HttpsURLConnection;
import org.jspecify.annotations.Nullable;

/** A real InfluxDB on a free loopback port. Its data and its port outlast a restart. */
public final class Influxd implements AutoCloseable {
  private static final String CONFIG =
      """
      reporting-enabled = false
      reporting-disabled = true
      bind-address = "127.0.0.1:%2$d"
      [meta]
      dir = "%1$s/meta"
      [data]
      dir = "%1$s/data"
      wal-dir = "%1$s/wal"
      query-log-enabled = false
      [monitor]
      store-enabled = false
      [http]
      bind-address = "127.0.0.1:%3$d"
      log-enabled = false
      auth-enabled = %4$b
      """;

  private final ObjectMapper json = new ObjectMapper();
  private final int port = Loopback.freePort();
  private final Path folder;
  private final Access access;
  private @Nullable Child process;

  /** Starts a server that anyone may use. */
  public Influxd(Path parent) {
    this(parent, Access.OPEN);
  }

  /** Starts a server. With a login, its one user is an administrator. */
  public Influxd(Path parent, Access access) {
    this.folder = parent.resolve("influxd-" + port);
    this.access = access;
    start();
    if (access.login()) {
      String create = "CREATE USER %s WITH PASSWORD '%s' WITH ALL PRIVILEGES";
      query("", create.formatted(Access.USER, Access.PASSWORD));
    }
  }

  public int port() {
    return port;
  }

  public String url() {
    return (access.tls() == null ? "http" : "https") + "://" + Loopback.HOST + ":" + port;
  }

  public void start() {
    String config = CONFIG.formatted(folder, Loopback.freePort(), port, access.login());
    Certificate tls = access.tls();
    if (tls != null) {
      config +=
          "https-enabled = true\nhttps-certificate = \"%s\"\nhttps-private-key = \"%s\"\n"
              .formatted(tls.file(), tls.key());
    }
    try {
      Path file = Files.writeString(Files.createDirectories(folder).resolve("conf"), config);
      process = Child.start(folder.resolve("log"), "influxd", "-config", file.toString());
      process.awaitUntil(() -> Loopback.isListening(port));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Kills the server. What it has acknowledged is on its disk. */
  public void stop() {
    if (process != null) {
      process.close();
      process = null;
    }
  }

  public void restart() {
    stop();
    start();
  }

  /**
   * Runs one InfluxQL statement. Each row maps columns and tags to values, with {@code time} in
   * nanoseconds. A database that is not there yet has no rows.
   */
  public List<Map<String, Object>> query(String database, String statement) {
    JsonNode result =
        post(
                "/query?epoch=ns&db="
                    + URLEncoder.encode(database, UTF_8)
                    + "&q="
                    + URLEncoder.encode(statement, UTF_8),
                "")
            .path("results")
            .path(0);
    if (result.has("error") && !result.get("error").asText().startsWith("database not found")) {
      throw new AssertionError(statement + ": " + result.get("error").asText());
    }
    List<Map<String, Object>> rows = new ArrayList<>();
    for (JsonNode series : result.path("series")) {
      for (JsonNode values : series.path("values")) {
        Map<String, Object> row = new LinkedHashMap<>();
        series
            .path("tags")
            .properties()
            .forEach(tag -> row.put(tag.getKey(), tag.getValue().asText()));
        for (int i = 0; i < values.size(); i++) {
          String column = series.get("columns").get(i).asText();
          JsonNode value = values.get(i);
          if (value.isNumber()) {
            row.put(
                column,
                column.equals("time") ? (Object) value.asLong() : (Object) value.asDouble());
          } else if (!value.isNull()) {
            row.put(column, json.convertValue(value, Object.class));
          }
        }
        rows.add(row);
      }
    }
    return rows;
  }

  /** How many points of a measurement have a field. */
  public long count(String database, String measurement, String field) {
    return query(database, "SELECT count(\"%s\") FROM \"%s\"".formatted(field, measurement))
        .stream()
        .mapToLong(row -> ((Number) requireNonNull(row.get("count"))).longValue())
        .sum();
  }

  /** Writes line protocol. */
  public void write(String database, String lines) {
    post("/write?db=" + URLEncoder.encode(database, UTF_8), lines);
  }

  @Override
  public void close() {
    stop();
  }

  private JsonNode post(String path, String body) {
    String login = access.login() ? "&u=" + Access.USER + "&p=" + Access.PASSWORD : "";
    try {
      var http = (HttpURLConnection) URI.create(url() + path + login).toURL().openConnection();
      if (http instanceof HttpsURLConnection https) {
        https.setSSLSocketFactory(access.sockets());
      }
      http.setRequestProperty("Connection", "close");
      http.setRequestProperty("Content-Type", "text/plain");
      http.setDoOutput(true);
      http.getOutputStream().write(body.getBytes(UTF_8));
      if (http.getResponseCode() >= 300) {
        throw new AssertionError(path + ": " + json.readTree(http.getErrorStream()));
      }
      return json.readTree(http.getInputStream());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
