package io.dormouse.gateway.journal;

import io.dormouse.analytics.model.NodeId;
import java.time.Instant;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One thing that happened, as the journal keeps it and the sinks forward it.
 *
 * @param node null for what concerns the gateway itself
 * @param tags what tells series apart, such as a reading's {@code channel}
 * @param fields numbers, booleans and text; maps and lists only in the kinds that are no series
 * @param urgent whether it overtakes a backlog, as alerts and critical readings do
 */
public record Entry(
    Kind kind,
    Instant time,
    @Nullable NodeId node,
    Map<String, String> tags,
    Map<String, Object> fields,
    boolean urgent) {

  /** What an entry is about. The journal stores the position, so add only at the end. */
  public enum Kind {
    /** Tag {@code channel}, field {@code value}. */
    READING,
    NODE_REPORT,
    DECISION,
    /** Tag {@code kind}; fields {@code state}, {@code severity}, {@code message}. */
    ALERT,
    AUDIT,
    GATEWAY_HEALTH,
    /** A node's whole state, of which only the latest counts. No fields means it was forgotten. */
    NODE_STATE,
    /** How far this gateway is with the fleet's settings. Only the latest counts. */
    FLEET_STATUS
  }
}
