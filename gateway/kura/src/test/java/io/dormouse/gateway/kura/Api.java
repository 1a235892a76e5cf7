package io.dormouse.gateway.kura;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.dormouse.testbed.Loopback;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.concurrent.CompletionException;
import org.awaitility.core.ThrowingRunnable;

/** A client of a gateway that comes and goes at one address. */
final class Api {
  static final String TOKEN = "a-token-for-this-test";

  private final HttpClient http = HttpClient.newHttpClient();
  private final String address = Loopback.HOST + ":" + Loopback.freePort();

  /** Also waits out a gateway that is not listening yet, or has closed a kept connection. */
  static void eventually(ThrowingRunnable assertion) {
    await()
        .atMost(Duration.ofSeconds(60))
        .pollDelay(Duration.ZERO)
        .ignoreExceptionsInstanceOf(CompletionException.class)
        .untilAsserted(assertion);
  }

  String address() {
    return address;
  }

  String health() {
    return request("GET", "/healthz", "");
  }

  JsonNode json(String path) throws IOException {
    return new ObjectMapper().readTree(request("GET", path, ""));
  }

  String request(String method, String path, String body) {
    HttpResponse<String> response =
        http.sendAsync(
                HttpRequest.newBuilder(URI.create("http://" + address + path))
                    .header("Authorization", "Bearer " + TOKEN)
                    .header("Content-Type", "application/json")
                    .method(method, HttpRequest.BodyPublishers.ofString(body))
                    .build(),
                HttpResponse.BodyHandlers.ofString())
            .join();
    assertThat(response.statusCode()).as(response.body()).isEqualTo(200);
    return response.body();
  }
}
