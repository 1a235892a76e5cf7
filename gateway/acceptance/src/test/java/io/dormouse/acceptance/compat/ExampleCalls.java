package io.dormouse.acceptance.compat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.dormouse.acceptance.compat.probe.Trees;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.Map;
import java.util.function.Consumer;

/** Finds arguments with which an operation succeeds, in whichever order operations are called. */
final class ExampleCalls {
  static final String NODE = "0001";
  static final String GROUP = "boilers";

  private static final JsonNode ARGUMENTS =
      Trees.parse(
          """
          {"node": "%s", "group": "%s", "name": "Boiler", "by": "Ada", "policy": "fixed",
           "mode": "observe", "knobs": ["burst"], "canary_percent": 50, "waves": 1, "soak_s": 3600,
           "latency_tolerance_percent": 50, "dry_run": false, "points": 10, "limit": 1000}"""
              .formatted(NODE, GROUP));

  /** Each has a knob of its own, since a pin or a rollout makes the others refuse that knob. */
  private static final Map<String, String> SETTINGS =
      Map.of(
          "set", "{\"duty_percent\": 7}",
          "pin", "{\"contention_window\": 31}",
          "start-rollout", "{\"report_period_s\": 2}");

  private final Site site;
  private int spareNodes;

  ExampleCalls(Site site) {
    this.site = site;
  }

  /** Sets the scene for an operation, and has {@code call} make it with the named arguments. */
  void make(String operation, Collection<String> names, Consumer<ObjectNode> call) {
    ObjectNode arguments = Trees.JSON.createObjectNode();
    names.forEach(name -> arguments.putPOJO(name, valueOf(operation, name)));
    if (arguments.has("node") && !operation.equals("set-group")) {
      arguments.remove("group");
    }
    call.accept((ObjectNode) Trees.parse(arguments.toString()));
    if (operation.endsWith("-rollout")) {
      endRollouts();
    }
  }

  private Object valueOf(String operation, String name) {
    if (name.equals("node") && operation.equals("forget")) {
      return spareNode();
    } else if (name.equals(OpenApiFile.SETTINGS) && SETTINGS.containsKey(operation)) {
      return Trees.parse(SETTINGS.get(operation));
    } else if (ARGUMENTS.has(name)) {
      return ARGUMENTS.get(name);
    }
    return switch (name) {
      case "from" -> Instant.now().minus(Duration.ofHours(1)).toString();
      case "to" -> Instant.now().toString();
      case "alert" -> site.gateway.get("/api/alerts").at("/0/id");
      case "rollout" -> startRollout().path("id");
      default ->
          throw new AssertionError("ExampleCalls needs a value for " + name + " of " + operation);
    };
  }

  private String spareNode() {
    String id = "%04x".formatted(0x100 + spareNodes++);
    site.with(
        id,
        node -> {
          node.setDeaf(true);
          node.read(1, false);
        });
    site.await("node " + id + " is heard", () -> site.node(id).has("id"));
    return id;
  }

  private JsonNode startRollout() {
    String body = "{\"soak_s\": 3600, \"settings\": " + SETTINGS.get("start-rollout") + "}";
    return site.gateway.call("POST", "/api/rollouts", body);
  }

  /** Only one may run at a time. */
  private void endRollouts() {
    JsonNode newest = site.gateway.get("/api/rollouts").path(0);
    if (newest.path("state").asText().equals("running")) {
      site.gateway.call("POST", "/api/rollouts/" + newest.get("id") + "/abort", "{}");
    }
    site.await(
        "an aborted rollout is rolled back",
        () ->
            site.gateway.get("/api/rollouts").findValuesAsText("state").stream()
                .allMatch("rolled-back"::equals));
  }
}
