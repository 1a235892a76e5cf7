package io.dormouse.gateway.sink;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * How one sink is doing.
 *
 * @param lastError why it is not connected; null while it is, and before the first attempt ends
 * @param backlog how many entries it has yet to acknowledge
 * @param lag the age of the oldest of those
 * @param setAside how many entries its server has refused for good since the start
 */
public record SinkVitals(
    String name,
    boolean connected,
    @Nullable String lastError,
    long backlog,
    Duration lag,
    long setAside) {}
