package io.dormouse.gateway.api;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.dormouse.gateway.ops.Operation;
import io.dormouse.gateway.ops.Parameter;
import java.net.URLDecoder;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * An operation's place in the HTTP API.
 *
 * @param path in which {@code {node}} and the like are arguments
 * @param schema the name of what it returns in the OpenAPI file; "Name[]" for a list
 */
record Route(String method, String path, Operation operation, String schema) {
  static final List<Route> ALL =
      List.of(
          new Route("GET", "/api/status", Operation.STATUS, "Status"),
          new Route("PUT", "/api/policy", Operation.SET_POLICY, "Control"),
          new Route("PUT", "/api/mode", Operation.SET_MODE, "Control"),
          new Route("GET", "/api/nodes", Operation.NODES, "Node[]"),
          new Route("GET", "/api/nodes/{node}", Operation.EXPLAIN, "Node"),
          new Route("DELETE", "/api/nodes/{node}", Operation.FORGET, "Receipt"),
          new Route("PUT", "/api/nodes/{node}/name", Operation.SET_NAME, "Node"),
          new Route("PUT", "/api/nodes/{node}/group", Operation.SET_GROUP, "Node"),
          new Route("PUT", "/api/nodes/{node}/settings", Operation.SET, "Node"),
          new Route("PUT", "/api/nodes/{node}/pins", Operation.PIN, "Node"),
          new Route("DELETE", "/api/nodes/{node}/pins", Operation.UNPIN, "Node"),
          new Route("GET", "/api/nodes/{node}/history", Operation.HISTORY, "History"),
          new Route("GET", "/api/groups", Operation.GROUPS, "Group[]"),
          new Route("PUT", "/api/groups/{group}/settings", Operation.SET, "Receipt"),
          new Route("PUT", "/api/groups/{group}/pins", Operation.PIN, "Receipt"),
          new Route("DELETE", "/api/groups/{group}/pins", Operation.UNPIN, "Receipt"),
          new Route("PUT", "/api/pins", Operation.PIN, "Receipt"),
          new Route("DELETE", "/api/pins", Operation.UNPIN, "Receipt"),
          new Route("GET", "/api/decisions", Operation.DECISIONS, "Entry[]"),
          new Route("GET", "/api/audit", Operation.AUDIT, "Entry[]"),
          new Route("GET", "/api/alerts", Operation.ALERTS, "Alert[]"),
          new Route("GET", "/api/alerts/history", Operation.ALERT_HISTORY, "Entry[]"),
          new Route("POST", "/api/alerts/{alert}/acknowledge", Operation.ACKNOWLEDGE, "Receipt"),
          new Route("GET", "/api/rollouts", Operation.ROLLOUTS, "Rollout[]"),
          new Route("POST", "/api/rollouts", Operation.START_ROLLOUT, "Rollout"),
          new Route("POST", "/api/rollouts/{rollout}/abort", Operation.ABORT_ROLLOUT, "Rollout"),
          new Route("GET", "/api/battery-changes", Operation.BATTERY_CHANGES, "BatteryChange[]"));

  /** Whether the body is the settings themselves, as on the MQTT topic {@code set}. */
  boolean bodyIsSettings() {
    return operation == Operation.SET || operation == Operation.PIN;
  }

  boolean hasBody() {
    return method.equals("PUT") || method.equals("POST");
  }

  boolean inPath(Parameter parameter) {
    return path.contains("{" + parameter.key() + "}");
  }

  /** The arguments in a path, if it is this route's. */
  Optional<Map<String, String>> match(String rawPath) {
    String[] pattern = path.split("/");
    String[] given = rawPath.split("/");
    Map<String, String> arguments = new HashMap<>();
    if (pattern.length != given.length) {
      return Optional.empty();
    }
    for (int i = 0; i < pattern.length; i++) {
      if (pattern[i].startsWith("{")) {
        // In a path, unlike a query, a plus is a plus.
        arguments.put(
            pattern[i].substring(1, pattern[i].length() - 1),
            URLDecoder.decode(given[i].replace("+", "%2B"), UTF_8));
      } else if (!pattern[i].equals(given[i])) {
        return Optional.empty();
      }
    }
    return Optional.of(arguments);
  }
}
