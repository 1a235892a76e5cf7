package io.dormouse.gateway.journal;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * How the journal is doing.
 *
 * @param bytes what its files take together
 * @param outageLeft how much longer every sink could be away before something is dropped, at the
 *     recent rate; null until there is a rate
 * @param dropped how many entries were ever dropped before every sink had them
 * @param waitingForClock whether the wall clock is unset, so that entries are kept from the sinks
 * @param problem what an operator must know, in words; null while all is well
 */
public record JournalVitals(
    long bytes,
    long limitBytes,
    @Nullable Duration outageLeft,
    long dropped,
    boolean waitingForClock,
    @Nullable String problem) {}
