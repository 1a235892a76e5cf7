package io.dormouse.gateway.api;

import java.util.List;
import java.util.Map;

/**
 * What anyone may know of how a gateway is doing.
 *
 * @param alive whether the loop is turning
 * @param problems in a few words each, with no detail that needs a token
 */
public record Health(boolean alive, List<String> problems) {
  Map<String, Object> toPlain() {
    String working = problems.isEmpty() ? "ok" : "degraded";
    return Map.of("status", alive ? working : "stalled", "problems", problems);
  }
}
