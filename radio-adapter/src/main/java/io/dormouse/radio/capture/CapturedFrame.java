package io.dormouse.radio.capture;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * One packet of a capture.
 *
 * @param frame a MAC frame without its check sequence
 */
record CapturedFrame(
    Instant time, byte[] frame, @Nullable Integer rssiDbm, @Nullable Integer channel) {}
