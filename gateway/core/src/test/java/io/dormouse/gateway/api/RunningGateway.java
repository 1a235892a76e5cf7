package io.dormouse.gateway.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.dormouse.config.settings.Settings;
import io.dormouse.gateway.Gateway;
import io.dormouse.gateway.json.Json;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;

/** A gateway in this process, on a simulated chain of three nodes, with a client for its API. */
final class RunningGateway implements AutoCloseable {
  static final String TOKEN = "full-access";
  static final Duration PATIENCE = Duration.ofSeconds(90);

  private static final HttpClient CLIENT =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  final Gateway gateway;
  private final Path folder;

  RunningGateway(Path folder, String more) throws IOException {
    this.folder = Files.createDirectories(folder);
    Files.writeString(
        folder.resolve("site.yaml"),
        """
        duration: 1h
        radio: {base: cc2420, superframe: 2s, sync-every: 2}
        sink: always-on
        topology: {kind: chain, nodes: 4, spacing: 20m, range: 30m}
        mac: {duty: 50%, report-period: 2s}
        traffic: [{from: all, every: 1s}]
        batteries: [{nodes: 3, charge: 15%}]
        """);
    gateway = Gateway.start(settings(more));
  }

  Settings settings(String more) throws IOException {
    return Settings.read(
        Files.writeString(
            folder.resolve("dormouse.yaml"),
            """
            radios: [{type: simulated, scenario: site.yaml}]
            http: {listen: "127.0.0.1:0", token: %s, read-token: look-only}
            control: {policy: fixed, mode: observe, interval: 200ms, retry: 3s}
            """
                    .formatted(TOKEN)
                + more));
  }

  void awaitNodes() {
    await()
        .atMost(PATIENCE)
        .until(
            () ->
                get("/api/nodes").findValues("confirmed").stream()
                        .filter(settings -> !settings.isEmpty())
                        .count()
                    == 3);
  }

  void awaitConfirmed(String node, String knob, double value) {
    await()
        .atMost(PATIENCE)
        .until(() -> get("/api/nodes/" + node).at("/confirmed/" + knob).asDouble() == value);
  }

  JsonNode get(String path) {
    HttpResponse<String> response = send("GET", path, "");
    assertThat(response.statusCode()).as(response.body()).isEqualTo(200);
    return Json.read(response.body(), JsonNode.class);
  }

  HttpResponse<String> send(String method, String path, String body) {
    return send(TOKEN, method, path, body);
  }

  HttpResponse<String> send(String token, String method, String path, String body) {
    HttpRequest request =
        HttpRequest.newBuilder(URI.create(gateway.console().orElseThrow() + path.substring(1)))
            .header("Authorization", "Bearer " + token)
            .method(method, HttpRequest.BodyPublishers.ofString(body.replace('\'', '"')))
            .build();
    return CLIENT.sendAsync(request, HttpResponse.BodyHandlers.ofString()).join();
  }

  @Override
  public void close() {
    gateway.close();
  }
}
