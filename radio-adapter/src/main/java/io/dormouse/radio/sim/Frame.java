package io.dormouse.radio.sim;

import io.dormouse.config.scenario.RadioProfile;
import org.jspecify.annotations.Nullable;

/** What a radio has on the air. Each radio has one, and fills it anew for each transmission. */
final class Frame {
  Kind kind = Kind.SYNC;

  /** Null for a broadcast. */
  @Nullable Link to;

  /** What the exchange is about; null for a SYNC. */
  @Nullable Parcel parcel;

  RadioProfile.Level level;
  long end;

  /** Overhearers keep quiet until then. */
  long reservedUntil;

  Frame(RadioProfile.Level level) {
    this.level = level;
  }

  Cause cause() {
    return parcel == null ? Cause.SYNC : parcel.cause;
  }

  enum Kind {
    SYNC,
    RTS,
    CTS,
    DATA,
    ACK
  }
}
