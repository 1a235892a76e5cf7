package io.dormouse.analytics.model;

import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * The service that the operator needs from a node.
 *
 * @param delivery the share of readings that must arrive, from 0 to 1
 */
public record Targets(Duration latencyP95, double delivery, @Nullable Instant lastUntil) {
  public static final Targets DEFAULT = new Targets(Duration.ofSeconds(30), 0.99, null);
}
