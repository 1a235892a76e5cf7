package io.dormouse.analytics.alert;

import io.dormouse.analytics.model.NodeId;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One thing that can go wrong. It has at most one alert at a time.
 *
 * @param node null for what concerns the gateway
 * @param part the radio, sink or rollout that is meant; empty for a node
 */
public record Concern(AlertKind kind, @Nullable NodeId node, String part) {
  public static Concern of(AlertKind kind, NodeId node) {
    return new Concern(kind, node, "");
  }

  public static Concern of(AlertKind kind, String part) {
    return new Concern(kind, null, part);
  }

  /** A name that is safe in a URL and a topic, such as {@code battery-low.002a}. */
  public String id() {
    String plain = node == null ? part.replaceAll("[^A-Za-z0-9_-]", "_") : node.toString();
    boolean lossy = node == null && !plain.equals(part);
    return kind.key() + "." + plain + (lossy ? "-" + Integer.toHexString(part.hashCode()) : "");
  }

  // An enum's own hash would make the order of alerts differ between two simulated runs.
  @Override
  public int hashCode() {
    return 31 * (31 * kind.ordinal() + Objects.hashCode(node)) + part.hashCode();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Concern that
        && kind == that.kind
        && Objects.equals(node, that.node)
        && part.equals(that.part);
  }
}
