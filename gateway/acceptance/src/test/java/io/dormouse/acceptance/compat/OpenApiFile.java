package io.dormouse.acceptance.compat;

import com.fasterxml.jackson.databind.JsonNode;
import io.dormouse.acceptance.compat.probe.Trees;
import io.dormouse.acceptance.compat.probe.Trees.Leaf;
import io.dormouse.acceptance.load.GatewayProcess;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

/** What a gateway serves at {@code /api/openapi.json}. */
record OpenApiFile(JsonNode document) {
  static final String SETTINGS = "settings";

  /**
   * One method on one path.
   *
   * @param operation empty for a route that is no operation, such as {@code /healthz}
   * @param bodyIsSettings whether the body is the one argument {@code settings}
   */
  record Route(
      String method,
      String path,
      String operation,
      List<String> inUrl,
      List<String> inBody,
      boolean bodyIsSettings) {
    @Override
    public String toString() {
      return method + " " + path;
    }
  }

  static OpenApiFile of(GatewayProcess gateway) {
    return new OpenApiFile(gateway.get("/api/openapi.json"));
  }

  List<Route> routes() {
    List<Route> routes = new ArrayList<>();
    for (var path : document.path("paths").properties()) {
      for (var method : path.getValue().properties()) {
        JsonNode route = method.getValue();
        JsonNode body = route.at("/requestBody/content/application~1json/schema");
        boolean bodyIsSettings = body.path("$ref").asText().endsWith("/Settings");
        routes.add(
            new Route(
                method.getKey().toUpperCase(Locale.ROOT),
                path.getKey(),
                route.path("x-operation").asText(),
                route
                    .path("parameters")
                    .valueStream()
                    .map(each -> each.get("name").asText())
                    .toList(),
                bodyIsSettings
                    ? List.of(SETTINGS)
                    : body.path("properties").propertyStream().map(Map.Entry::getKey).toList(),
                bodyIsSettings));
      }
    }
    return routes;
  }

  /** Each operation, with the arguments that any of its routes takes. */
  Map<String, Set<String>> operations() {
    Map<String, Set<String>> operations = new LinkedHashMap<>();
    for (Route route : routes()) {
      if (!route.operation().isEmpty()) {
        Set<String> names =
            operations.computeIfAbsent(route.operation(), any -> new LinkedHashSet<>());
        names.addAll(route.inUrl());
        names.addAll(route.inBody());
      }
    }
    return operations;
  }

  /** All that it declares, less its wording and the limits that may be relaxed. */
  Facts facts() {
    return Facts.of(
        Trees.leaves(document).stream()
            .filter(
                leaf ->
                    !leaf.path().matches("\\.info\\..*|.*\\.(summary|description|minimum|maximum)"))
            .filter(
                leaf -> !leaf.path().matches(".*\\.(required|required\\[]|additionalProperties)"))
            // One type is the same as a list of that one.
            .map(leaf -> "In openapi.json, " + leaf.toString().replace(".type[] ", ".type "))
            .toList());
  }

  /** The bounds that are tighter than in a release's file. */
  List<String> narrowedSince(OpenApiFile released) {
    List<String> narrowed = new ArrayList<>();
    List<Leaf> earlier = Trees.leaves(released.document);
    for (Leaf now : Trees.leaves(document)) {
      if (now.path().matches(".*\\.(minimum|maximum)")) {
        int inwards = now.path().endsWith("minimum") ? 1 : -1;
        earlier.stream()
            .filter(then -> then.path().equals(now.path()))
            .filter(then -> inwards * (now.value().asDouble() - then.value().asDouble()) > 0)
            .forEach(then -> narrowed.add(now + ", but was " + then.value()));
      }
    }
    return narrowed;
  }
}
