package io.dormouse.gateway.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.dormouse.analytics.model.Knob;
import io.dormouse.gateway.json.Json;
import io.dormouse.gateway.ops.Operation;
import io.dormouse.gateway.ops.Operations;
import io.dormouse.testbed.Project;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HttpApiTest {
  @TempDir static Path folder;
  private static RunningGateway site;

  @BeforeAll
  static void start() throws IOException {
    site = new RunningGateway(folder, "");
    site.awaitNodes();
  }

  @AfterAll
  static void stop() {
    site.close();
  }

  @Test
  void onlyHealthAndTheConsoleAreOpen() {
    assertThat(site.send("wrong", "GET", "/healthz", "").statusCode()).isEqualTo(200);
    assertThat(site.send("wrong", "GET", "/", "").headers().firstValue("Content-Security-Policy"))
        .isPresent();
    assertThat(site.send("wrong", "GET", "/metrics", "").statusCode()).isEqualTo(401);
    assertThat(Route.ALL)
        .allSatisfy(
            route ->
                assertThat(
                        site.send(
                                "wrong", route.method(), route.path().replaceAll("\\{.*}", "1"), "")
                            .statusCode())
                    .isEqualTo(401));
  }

  @Test
  void theReadTokenChangesNothing() {
    assertThat(site.send("look-only", "GET", "/api/nodes", "").statusCode()).isEqualTo(200);
    assertThat(site.send("look-only", "PUT", "/api/mode", "{'mode': 'apply'}").statusCode())
        .isEqualTo(403);
    assertThat(
            site.send("look-only", "POST", "/api/operations/forget", "{'node': '0001'}")
                .statusCode())
        .isEqualTo(403);
  }

  @Test
  void aSettingIsSentInObserveConfirmedExplainedAndAudited() {
    assertThat(
            site.send(
                    "PUT",
                    "/api/nodes/0002/settings?by=ada",
                    "{'duty_percent': 40, 'contention_window': 15}")
                .statusCode())
        .isEqualTo(200);
    site.awaitConfirmed("0002", "duty_percent", 40);

    assertThat(site.get("/api/nodes/0002").at("/reasons/duty_percent/by").asText())
        .isEqualTo("ada");
    assertThat(site.get("/api/decisions?node=0002").findValuesAsText("stage"))
        .contains("desired", "confirmed");
    JsonNode change = site.get("/api/audit?node=0002&limit=1").get(0);
    assertThat(change.get("who").asText()).isEqualTo("ada");
    assertThat(change.get("route").asText()).isEqualTo("http from 127.0.0.1");
    assertThat(change.get("from").asText()).contains("\"duty_percent\":50");
    assertThat(change.get("to").asText()).contains("\"duty_percent\":40");
  }

  @ParameterizedTest(name = "{1} {2}")
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          PUT  | /api/nodes/0001/settings | {'duty_percent': 500}                            | 400 | duty_percent: expected a number from 0.0001 to 100
          PUT  | /api/nodes/0001/settings | {'duty_percent': 20, 'contention_window': 1.5}   | 400 | contention_window: expected a whole number
          PUT  | /api/nodes/0001/settings | {'duty_percent': '5'}                            | 400 | duty_percent: expected a number
          PUT  | /api/nodes/0001/settings | {'duty_percent': null}                           | 400 | duty_percent: expected a number
          PUT  | /api/nodes/0001/settings | {'duty_percent': 5, 'duty_percent': 6}           | 400 | Duplicate
          PUT  | /api/nodes/0001/settings | {'duty': 5}                                      | 400 | duty: no such setting
          PUT  | /api/nodes/0001/settings | {'parent': '0002'}                               | 400 | parent
          PUT  | /api/nodes/0001/settings | {'duty_percent': 5                               | 400 | not valid JSON
          PUT  | /api/nodes/0001/settings | {'a':[[[[[[[[[[[[[[[[[1]]]]]]]]]]]]]]]]]}        | 400 | more than 16 deep
          PUT  | /api/nodes/0001/settings | [5]                                              | 400 | expected a JSON object
          PUT  | /api/nodes/0001/settings | {}                                               | 400 | settings: expected an object
          PUT  | /api/nodes/xyz/settings  | {'duty_percent': 5}                              | 400 | 4 or 16 hex digits
          PUT  | /api/nodes/00ff/settings | {'duty_percent': 5}                              | 404 | 00ff has not been heard
          PUT  | /api/groups/none/pins    | {'duty_percent': 5}                              | 404 | group none has no nodes
          PUT  | /api/policy              | {'policy': 'best'}                               | 400 | choose from
          PUT  | /api/mode                | {'mode': 'on'}                                   | 400 | observe or apply
          POST | /api/rollouts            | {'settings': {'burst': 2}, 'waves': 0}           | 400 | waves: expected a whole number from 1 to 100
          POST | /api/rollouts            | {'settings': {'burst': 2}, 'dryrun': true}       | 400 | dryrun: start-rollout takes only
          POST | /api/operations/set      | {'settings': {'burst': 2}}                       | 400 | use start-rollout
          POST | /api/nodes               | {}                                               | 405 | takes GET
          GET  | /api/audit?limit=many    | {}                                               | 400 | limit: expected a whole number
          GET  | /../api/openapi-base.js  | {}                                               | 404 | there is nothing at
          """)
  void aBadRequestIsNamedAndChangesNothing(
      String method, String path, String body, int status, String error) {
    HttpResponse<String> response = site.send(method, path, body);

    assertThat(response.statusCode()).isEqualTo(status);
    assertThat(response.body()).contains(error);
    assertThat(site.get("/api/nodes/0001").get("desired")).isEmpty();
    assertThat(site.get("/api/rollouts")).isEmpty();
  }

  @Test
  void anOversizedRequestIsRefused() {
    String name = "x".repeat(Operations.MAX_REQUEST_BYTES);

    assertThat(site.send("PUT", "/api/nodes/0001/name", "{'name': '" + name + "'}").statusCode())
        .isEqualTo(413);
  }

  @Test
  void aGroupsPinHoldsAgainstSetUntilItIsReleased() {
    site.send("PUT", "/api/nodes/0003/group", "{'group': 'hall A/1+2'}");
    String pins = "/api/groups/hall%20A%2F1+2/pins";
    assertThat(site.send("PUT", pins, "{'burst': 4}").body()).contains("0003");
    site.awaitConfirmed("0003", "burst", 4);
    assertThat(site.send("PUT", "/api/nodes/0003/settings", "{'burst': 2}").statusCode())
        .isEqualTo(409);

    site.send("DELETE", pins + "?knobs=burst", "");

    assertThat(site.get("/api/nodes/0003").get("pinned")).isEmpty();
    assertThat(site.send("PUT", "/api/nodes/0003/settings", "{'burst': 2}").statusCode())
        .isEqualTo(200);
  }

  @Test
  void anAlertCanBeAcknowledged() {
    await()
        .atMost(RunningGateway.PATIENCE)
        .until(() -> site.get("/api/alerts").findValuesAsText("id").contains("battery-low.0003"));

    site.send("POST", "/api/alerts/battery-low.0003/acknowledge", "{'by': 'ada'}");

    assertThat(site.get("/api/alerts").findValuesAsText("acknowledged_by")).containsExactly("ada");
  }

  @Test
  void historyAndMetricsShowWhatTheNodesSent() {
    await()
        .atMost(RunningGateway.PATIENCE)
        .until(() -> !site.get("/api/nodes/0001/history").at("/reports/battery_v").isEmpty());

    assertThat(site.get("/api/nodes/0001/history").at("/reports/battery_v/0/mean").asDouble())
        .isBetween(2.5, 3.7);
    assertThat(site.send("GET", "/metrics", "").body())
        .contains(
            "dormouse_nodes 3\n",
            "dormouse_radio_up{radio=\"simulated\"} 1\n",
            "dormouse_node_duty_percent{node=\"0001\"} 50.0\n");
  }

  @Test
  void theOpenApiFileDescribesWhatIsServed() {
    JsonNode served = site.get("/api/openapi.json");
    JsonNode schemas = served.at("/components/schemas");

    assertThat(served.findValuesAsText("x-operation"))
        .containsAll(Stream.of(Operation.values()).map(Operation::key).toList());
    assertThat(served.findValuesAsText("$ref"))
        .allMatch(reference -> served.at(reference.substring(1)).isObject());
    assertThat(schemas.at("/Settings/properties").fieldNames())
        .toIterable()
        .containsExactlyElementsOf(Knob.ALL.stream().map(Knob::key).toList());
    assertThat(schemas.at("/Node/properties").fieldNames())
        .toIterable()
        .containsExactlyElementsOf(site.get("/api/nodes/0001")::fieldNames);
    assertThat(schemas.at("/Status/properties").fieldNames())
        .toIterable()
        .containsExactlyElementsOf(site.get("/api/status")::fieldNames);
  }

  @Test
  void theOpenApiFileInTheDocsIsCurrent() throws IOException {
    Path file = Project.root().resolve("docs/openapi.json");
    if (Boolean.getBoolean("regenerate")) {
      Files.writeString(file, OpenApi.document().toPrettyString() + "\n");
    }

    assertThat(Json.read(Files.readString(file), JsonNode.class))
        .as("run this test with -Dregenerate=true")
        .isEqualTo(OpenApi.document());
  }
}
