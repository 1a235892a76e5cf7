package io.dormouse.acceptance.compat;

import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.dormouse.acceptance.compat.OpenApiFile.Route;
import io.dormouse.acceptance.compat.probe.Trees;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Takes a site through every route and operation of a release. Each step waits for its effect, so
 * that two builds show the same facts however fast the machine is.
 */
final class Tour {
  /**
   * The first has no value in a gateway's first seconds. Remarks come and go with the policy's
   * rounds, and are noted on their own. The others show a passing hitch.
   */
  private static final Pattern TIMING_DEPENDENT =
      Pattern.compile("outage_hours_left|remarks\\[]|problems\\[] has|sinks\\[]\\.error has");

  private static final String TUNED_NODE = "0003";
  private static final String LAST_NAME = "Named last";

  private final Site site;
  private final OpenApiFile api;
  private final ExampleCalls examples;
  private final HttpFacts http;
  private final List<String> refusals = new ArrayList<>();
  private int transactions;

  /**
   * What a build showed.
   *
   * @param refusals the calls that should have succeeded, but did not
   */
  record Outcome(Facts http, Facts mqtt, Facts influx, List<String> refusals) {}

  /** The site has been started. The routes are those of a release, whichever build runs. */
  Tour(Site site, OpenApiFile api) {
    this.site = site;
    this.api = api;
    examples = new ExampleCalls(site);
    http = new HttpFacts(site.gateway, refusals);
  }

  Outcome take() {
    hearAndTune();
    site.label(ExampleCalls.NODE, "group", ExampleCalls.GROUP);
    callEach(route -> !route.method().equals("GET"));
    // A stock node would have refused the pin on all nodes.
    site.addStockNode();
    site.startFleetRollout();
    callEach(route -> route.method().equals("GET"));
    makeMistakes();
    awaitDelivery();

    Facts mqtt = MqttFacts.of(site);
    Facts influx = InfluxFacts.of(site.influxd);
    noteUnder("uddc", "/api/nodes/" + Site.STOCK_NODE, "/remarks/0");
    noteUnder("auto", "/api/status", "/radios/0/outlook");
    mqtt.add("MQTT status holds " + lastWill() + " after a crash");
    return new Outcome(
        http.facts.without(TIMING_DEPENDENT),
        mqtt.without(TIMING_DEPENDENT),
        influx.without(TIMING_DEPENDENT),
        refusals);
  }

  /** Ends with deaf nodes, so that what is sent from then on stays pending. */
  private void hearAndTune() {
    site.with(ExampleCalls.NODE, node -> IntStream.range(0, 20).forEach(i -> node.read(i, i == 0)));
    ObjectNode settings = Trees.JSON.createObjectNode().put("tx_power_dbm", 4);
    expectSuccess("node/" + TUNED_NODE + "/set", "set", settings);
    site.await(
        "a setting from node/<id>/set is confirmed",
        () -> site.node(TUNED_NODE).at("/confirmed/tx_power_dbm").asInt() == 4);
    awaitPublished("node/" + TUNED_NODE + "/report", "\"settings_version\":1");
    awaitPublished("node/" + ExampleCalls.NODE + "/report", "latency_p95_s");
    Site.NODES.forEach(id -> site.with(id, node -> node.setDeaf(true)));
  }

  /** Calls these routes, and their operations by name over HTTP and MQTT. */
  private void callEach(Predicate<Route> chosen) {
    List<Route> routes =
        api.routes().stream()
            .filter(chosen)
            .filter(route -> !route.path().startsWith(HttpFacts.BY_NAME))
            .toList();
    for (Route route : routes) {
      List<String> names = Stream.concat(route.inUrl().stream(), route.inBody().stream()).toList();
      examples.make(route.operation(), names, arguments -> http.call(route, arguments));
    }
    api.operations()
        .forEach(
            (operation, names) -> {
              if (routes.stream().anyMatch(route -> route.operation().equals(operation))) {
                examples.make(operation, names, arguments -> callByName(operation, arguments));
                examples.make(
                    operation,
                    names,
                    arguments -> expectSuccess("request/" + operation, operation, arguments));
              }
            });
  }

  private void callByName(String operation, ObjectNode arguments) {
    if (arguments.has("dry_run")) {
      http.callByName(operation, arguments.deepCopy().put("dry_run", true));
    }
    http.callByName(operation, arguments);
  }

  private void expectSuccess(String topic, String operation, ObjectNode arguments) {
    arguments.put("transaction", "t" + transactions++).put("expires", "2999-01-01T00:00:00Z");
    JsonNode answer = site.request(topic, operation, arguments);
    if (!answer.path("status").asText().equals("ok")) {
      refusals.add("MQTT " + topic + " answered " + answer);
    }
  }

  private void makeMistakes() {
    http.makeMistakes();
    ObjectNode mistake = Trees.JSON.createObjectNode().put("mode", "neither");
    site.request("request/set-mode", "set-mode", mistake.put("transaction", "mistake"));
  }

  /** Sinks keep their order, so all is delivered once the last things are. */
  private void awaitDelivery() {
    awaitPublished("health", "");
    for (String id : Stream.concat(Site.NODES.stream(), Stream.of(Site.STOCK_NODE)).toList()) {
      site.label(id, "name", LAST_NAME);
      awaitPublished("node/" + id + "/state", LAST_NAME);
    }
    site.awaitDelivered(-1);
  }

  /** Notes a part of an answer that only a policy fills. It comes last, as policies stir things. */
  private void noteUnder(String policy, String path, String pointer) {
    site.gateway.call("PUT", "/api/policy", "{\"policy\": \"" + policy + "\"}");
    site.await(
        "GET %s has %s under the policy %s".formatted(path, pointer, policy),
        () -> {
          JsonNode part = site.gateway.get(path).at(pointer);
          if (part.isObject()) {
            http.facts.addShape("GET " + path + " at " + pointer, part);
          }
          return part.isObject();
        });
  }

  private String lastWill() {
    int before = site.published("status").size();
    site.gateway.close();
    await("the last will on the topic status")
        .atMost(Duration.ofMinutes(1))
        .until(() -> site.published("status").size() > before);
    return site.published("status").get(before).payload();
  }

  private void awaitPublished(String topic, String text) {
    site.await(
        "the topic %s has a message with '%s'".formatted(topic, text),
        () -> site.published(topic).stream().anyMatch(message -> message.payload().contains(text)));
  }
}
