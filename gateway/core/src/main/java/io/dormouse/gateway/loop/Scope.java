package io.dormouse.gateway.loop;

import io.dormouse.analytics.model.NodeId;
import org.jspecify.annotations.Nullable;

/** The nodes that an operation is about. */
public record Scope(@Nullable NodeId node, @Nullable String group) {
  public static final Scope ALL = new Scope(null, null);

  public static Scope of(NodeId node) {
    return new Scope(node, null);
  }

  public static Scope ofGroup(String group) {
    return new Scope(null, group);
  }

  /** "node 002a", "group boilers" or "all nodes". Pins are stored under this. */
  @Override
  public String toString() {
    if (node != null) {
      return "node " + node;
    }
    return group != null ? "group " + group : "all nodes";
  }
}
