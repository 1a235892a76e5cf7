package io.dormouse.gateway.api;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.dormouse.config.Resources;
import io.dormouse.gateway.json.Json;
import io.dormouse.gateway.ops.Operation;
import io.dormouse.gateway.ops.Parameter;
import java.util.Locale;

/** The OpenAPI document: paths from the routes, and the rest from {@code openapi-base.json}. */
final class OpenApi {
  private OpenApi() {}

  static JsonNode document() {
    ObjectNode document =
        Json.read(Resources.text(OpenApi.class, "openapi-base.json"), ObjectNode.class);
    for (Route route : Route.ALL) {
      document
          .withObjectProperty("paths")
          .withObjectProperty(route.path())
          .set(route.method().toLowerCase(Locale.ROOT), describe(route));
    }
    return document;
  }

  private static ObjectNode describe(Route route) {
    ObjectNode operation = JsonNodeFactory.instance.objectNode();
    operation.put("summary", route.operation().summary());
    operation.put("x-operation", route.operation().key());
    ObjectNode body = JsonNodeFactory.instance.objectNode().put("type", "object");
    for (Parameter parameter : route.operation().parameters()) {
      if (route.inPath(parameter)) {
        addParameter(operation, parameter, "path").put("required", true);
      } else if (route.hasBody() && !route.bodyIsSettings()) {
        body.withObjectProperty("properties")
            .set(parameter.key(), schema(parameter).put("description", parameter.description()));
      } else if (parameter != Parameter.SETTINGS && !namesAnotherScope(route, parameter)) {
        addParameter(operation, parameter, "query");
      }
    }
    if (route.hasBody()) {
      operation.set("requestBody", json(route.bodyIsSettings() ? reference("Settings") : body));
    }
    ObjectNode responses = operation.putObject("responses");
    responses.set("200", json(reference(route.schema())).put("description", "Done."));
    responses.putObject("default").put("$ref", "#/components/responses/Refusal");
    return operation;
  }

  /** Where settings go, the path alone says. */
  private static boolean namesAnotherScope(Route route, Parameter parameter) {
    return route.operation().effect() == Operation.Effect.CHANGES
        && (parameter == Parameter.NODE || parameter == Parameter.GROUP);
  }

  private static ObjectNode addParameter(ObjectNode operation, Parameter parameter, String place) {
    ObjectNode added = operation.withArrayProperty("parameters").addObject();
    added.put("name", parameter.key()).put("in", place).put("description", parameter.description());
    if (parameter.type() == Parameter.Type.ARRAY) {
      added.put("explode", false);
    }
    return added.set("schema", schema(parameter));
  }

  private static ObjectNode schema(Parameter parameter) {
    if (parameter == Parameter.SETTINGS) {
      return reference("Settings");
    }
    ObjectNode schema =
        JsonNodeFactory.instance
            .objectNode()
            .put("type", parameter.type().name().toLowerCase(Locale.ROOT));
    if (parameter.type() == Parameter.Type.ARRAY) {
      schema.putObject("items").put("type", "string");
    }
    return schema;
  }

  private static ObjectNode reference(String name) {
    ObjectNode schema = JsonNodeFactory.instance.objectNode();
    return name.endsWith("[]")
        ? schema.put("type", "array").set("items", reference(name.replace("[]", "")))
        : schema.put("$ref", "#/components/schemas/" + name);
  }

  private static ObjectNode json(ObjectNode schema) {
    ObjectNode content = JsonNodeFactory.instance.objectNode();
    content.putObject("content").putObject("application/json").set("schema", schema);
    return content;
  }
}
