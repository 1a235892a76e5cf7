package io.dormouse.radio;

import io.dormouse.analytics.model.Capabilities;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import java.util.Map;

/** The language of one kind of node: turns its frames into events, and settings into frames. */
public interface Dialect {
  /**
   * Starts one attempt to bring settings to a node, replacing any attempt still under way. Only
   * {@link FieldListener#onSettings} says that it worked; the caller retries.
   *
   * @param version from 1 to 65535; a repeat of an attempt carries the same one
   * @param settings all that the gateway wants of the node, not just the change
   */
  void command(NodeId node, int version, NodeSettings settings);

  /** Ends the attempt that is under way, as far as it has not left yet. */
  default void cancel(NodeId node) {}

  /** Takes what an earlier run knew of a node, before the node has been heard again. */
  default void recall(NodeId node, Capabilities capabilities) {}

  /** What only this dialect knows of a node, as plain values for an operator. */
  default Map<String, Object> describe(NodeId node) {
    return Map.of();
  }

  /** Drops the routes and queued frames of a node, but not what guards against replay. */
  void forget(NodeId node);
}
