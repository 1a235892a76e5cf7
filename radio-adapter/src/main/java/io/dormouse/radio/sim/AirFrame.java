package io.dormouse.radio.sim;

import io.dormouse.config.scenario.RadioProfile;
import org.jspecify.annotations.Nullable;

/** What a radio has on the air. Each radio has one, and fills it anew for each transmission. */
final class AirFrame {
  Kind kind = Kind.SYNC;

  /** Null for a broadcast. */
  @Nullable NeighbourLink to;

  /** What the exchange is about; null for a SYNC. */
  @Nullable QueuedPacket packet;

  RadioProfile.Level level;
  long end;

  /** Overhearers keep quiet until then. */
  long reservedUntil;

  AirFrame(RadioProfile.Level level) {
    this.level = level;
  }

  Cause cause() {
    return packet == null ? Cause.SYNC : packet.cause;
  }

  enum Kind {
    SYNC,
    RTS,
    CTS,
    DATA,
    ACK
  }
}
