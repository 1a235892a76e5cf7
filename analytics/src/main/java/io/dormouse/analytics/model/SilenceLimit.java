package io.dormouse.analytics.model;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * How long the operator lets a node stay quiet.
 *
 * @param missedIntervals how many of its own intervals
 * @param longest whatever its interval, and even if it speaks only on events
 */
public record SilenceLimit(int missedIntervals, @Nullable Duration longest) {
  public static final SilenceLimit DEFAULT = new SilenceLimit(4, null);
}
