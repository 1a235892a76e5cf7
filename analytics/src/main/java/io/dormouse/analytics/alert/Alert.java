package io.dormouse.analytics.alert;

import io.dormouse.analytics.model.NodeId;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * An alert that is firing.
 *
 * @param acknowledgedBy null until someone has
 */
public record Alert(
    Concern concern, String message, Instant since, @Nullable String acknowledgedBy) {

  /** The form that JSON holds. */
  public Map<String, Object> toPlain() {
    Map<String, Object> plain = new LinkedHashMap<>();
    plain.put("id", concern.id());
    plain.put("kind", concern.kind().key());
    plain.put("severity", concern.kind().severity().key());
    NodeId node = concern.node();
    if (node == null) {
      plain.put("part", concern.part());
    } else {
      plain.put("node", node.toString());
    }
    plain.put("message", message);
    plain.put("since", since.toString());
    if (acknowledgedBy != null) {
      plain.put("acknowledged_by", acknowledgedBy);
    }
    return plain;
  }
}
