package io.dormouse.radio.xbee;

import io.dormouse.radio.time.Scheduler;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A decoder on a live line, which it tells when the line has gone quiet. */
final class FrameReader {
  /** Longer than the gaps that USB adapters leave within a frame. */
  private static final Duration QUIET = Duration.ofMillis(50);

  private final Scheduler scheduler;
  private final FrameDecoder decoder;
  private Scheduler.Timer quiet = Scheduler.Timer.NONE;

  FrameReader(Scheduler scheduler, @Nullable ApiMode mode, FrameDecoder.Listener listener) {
    this.scheduler = scheduler;
    decoder = new FrameDecoder(mode, listener);
  }

  Optional<ApiMode> mode() {
    return decoder.mode();
  }

  void accept(byte[] bytes) {
    quiet.cancel();
    decoder.accept(bytes);
    if (decoder.isWaiting()) {
      quiet = scheduler.schedule(QUIET, decoder::onQuiet);
    }
  }

  void finish() {
    quiet.cancel();
    decoder.finish();
  }
}
