package io.dormouse.acceptance.compat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.dormouse.acceptance.compat.OpenApiFile.Route;
import io.dormouse.acceptance.compat.probe.Trees;
import io.dormouse.acceptance.load.GatewayProcess;
import java.net.URLEncoder;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.StringJoiner;
import java.util.stream.Collectors;

/** Makes HTTP requests, and notes the status and the form of each answer. */
final class HttpFacts {
  static final String BY_NAME = "/api/operations/";

  final Facts facts = new Facts();
  private final GatewayProcess gateway;
  private final List<String> refusals;

  /** Adds to {@code refusals} each call that should succeed, but does not. */
  HttpFacts(GatewayProcess gateway, List<String> refusals) {
    this.refusals = refusals;
    this.gateway = gateway;
  }

  void call(Route route, ObjectNode arguments) {
    String path = route.path();
    StringJoiner query = new StringJoiner("&", "?", "").setEmptyValue("");
    for (String name : route.inUrl()) {
      if (path.contains("{" + name + "}")) {
        path = path.replace("{" + name + "}", inUrl(arguments.get(name)));
      } else if (arguments.has(name)) {
        query.add(name + "=" + inUrl(arguments.get(name)));
      }
    }
    JsonNode body =
        route.bodyIsSettings()
            ? arguments.get(OpenApiFile.SETTINGS)
            : arguments.deepCopy().retain(route.inBody());
    String json = List.of("PUT", "POST").contains(route.method()) ? body.toString() : "";
    expectSuccess(route.toString(), gateway.send(route.method(), path + query, json));
  }

  void callByName(String operation, ObjectNode arguments) {
    String path = BY_NAME + operation;
    expectSuccess("POST " + path, gateway.send("POST", path, arguments.toString()));
  }

  void makeMistakes() {
    for (String path : List.of("/healthz", "/metrics", "/api/nodes")) {
      note("GET " + path + " without a token", gateway.getWithoutToken(path));
    }
    note("GET of an unknown node", gateway.send("GET", "/api/nodes/0fff", ""));
    note("PUT of a bad value", gateway.send("PUT", "/api/mode", "{\"mode\": \"neither\"}"));
  }

  private void expectSuccess(String subject, HttpResponse<String> answer) {
    note(subject, answer);
    if (answer.statusCode() >= 300) {
      refusals.add("%s answered %d %s".formatted(subject, answer.statusCode(), answer.body()));
    }
  }

  private void note(String subject, HttpResponse<String> answer) {
    String type = answer.headers().firstValue("Content-Type").orElse("").split(";")[0];
    facts.add("%s answers %d with %s".formatted(subject, answer.statusCode(), type));
    switch (type) {
      case "application/json" -> facts.addShape(subject, Trees.parse(answer.body()));
      case "text/csv" -> noteColumns(subject, answer.body().lines().findFirst().orElse(""));
      default -> answer.body().lines().forEach(line -> noteMetric(subject, line));
    }
  }

  private void noteColumns(String subject, String heading) {
    String[] columns = heading.replace("\uFEFF", "").split(",");
    for (int i = 0; i < columns.length; i++) {
      facts.add("%s: column %d is %s".formatted(subject, i + 1, columns[i]));
    }
  }

  /** A sample such as {@code name{node="0001"} 3} gives its name, and each of its labels. */
  private void noteMetric(String subject, String line) {
    if (line.startsWith("# TYPE")) {
      facts.add(subject + " has " + line);
    } else if (!line.startsWith("#")) {
      String[] parts = line.replaceAll("=\"[^\"]*\"|}? \\S+$", "").split("[{,]");
      facts.add(subject + " has a sample of " + parts[0]);
      for (int i = 1; i < parts.length; i++) {
        facts.add("%s: %s has the label %s".formatted(subject, parts[0], parts[i]));
      }
    }
  }

  private static String inUrl(JsonNode value) {
    String text =
        value.isArray()
            ? value.valueStream().map(JsonNode::asText).collect(Collectors.joining(","))
            : value.asText();
    return URLEncoder.encode(text, StandardCharsets.UTF_8);
  }
}
