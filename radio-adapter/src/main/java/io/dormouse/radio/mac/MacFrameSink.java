package io.dormouse.radio.mac;

import org.jspecify.annotations.Nullable;

/** Takes MAC frames as bytes, without their check sequence, with what is known of their signal. */
@FunctionalInterface
public interface MacFrameSink {
  void onFrame(byte[] frame, @Nullable Integer rssiDbm, @Nullable Integer channel);
}
