package io.dormouse.gateway.cli;

import com.fasterxml.jackson.databind.JsonNode;
import io.dormouse.config.BadInputException;
import io.dormouse.config.settings.HttpSettings;
import io.dormouse.config.settings.Settings;
import io.dormouse.gateway.api.Tokens;
import io.dormouse.gateway.json.Json;
import io.dormouse.gateway.ops.Operation;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Asks a running gateway for operations, through its HTTP API. */
final class GatewayClient {
  private static final Duration PATIENCE = Duration.ofSeconds(30);

  private final URI url;
  private final String token;

  private GatewayClient(URI url, String token) {
    this.url = url;
    this.token = token;
  }

  static GatewayClient at(@Nullable URI url, @Nullable String token) {
    if (url == null || token == null) {
      throw new BadInputException("name the gateway with --config FILE, or with --url and --token");
    }
    if (url.getHost() == null || !List.of("http", "https").contains(url.getScheme())) {
      throw new BadInputException(
          "--url: expected an address such as http://127.0.0.1:8080, but got " + url);
    }
    return new GatewayClient(url, token);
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
        http.token() == null ? Files.readString(tokenFile).strip() : http.token().reveal();
    return new GatewayClient(URI.create("http://" + http.listen()), token);
  }

  JsonNode perform(Operation operation, Map<String, Object> arguments)
      throws IOException, InterruptedException {
    HttpRequest request =
        HttpRequest.newBuilder(
                URI.create(
                    url.toString().replaceAll("/$", "") + "/api/operations/" + operation.key()))
            .timeout(PATIENCE)
            .header("Authorization", "Bearer " + token)
            .header("User-Agent", "dormouse-ctl")
            .header("Content-Type", "application/json")
            .POST(HttpRequest.BodyPublishers.ofString(Json.write(arguments)))
            .build();
    HttpResponse<String> response;
    try {
      HttpClient client =
          HttpClient.newBuilder()
              .version(HttpClient.Version.HTTP_1_1)
              .connectTimeout(PATIENCE)
              .build();
      response = client.send(request, HttpResponse.BodyHandlers.ofString());
    } catch (IOException e) {
      throw new IOException("no gateway answers at " + url + "; is it running?", e);
    }
    JsonNode body = Json.toTree(Json.readOrKeep(response.body()));
    if (response.statusCode() == 200 && body.isContainerNode()) {
      return body;
    }
    String error =
        body.path("error")
            .asText(url + " answered " + response.statusCode() + ", but not as a gateway does");
    if (List.of(400, 404, 409, 413).contains(response.statusCode())) {
      throw new BadInputException(error);
    }
    throw new IOException(error);
  }
}
