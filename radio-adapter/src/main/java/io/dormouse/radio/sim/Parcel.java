package io.dormouse.radio.sim;

import io.dormouse.radio.Coordinator;
import io.dormouse.radio.field.Packet;
import java.time.Duration;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What one node has to get to a neighbour in a DATA frame, with the state of that hop. */
final class Parcel {
  private static final int SCHEDULE_UPDATE_BYTES = 8;

  final Kind kind;
  final Cause cause;
  final int bytes;
  final boolean critical;

  /** The neighbour that it is for; null for whichever is the parent. */
  @Nullable Link to;

  /** Ground truth about the reading inside, which no node looks at. */
  Tally.@Nullable Sample sample;

  /** Told how the hop ended. */
  Consumer<Coordinator.Delivery> outcome = delivery -> {};

  long queuedAt;

  /** When the latest attempt won the channel. */
  long offeredAt;

  int attempts;

  /** Whether it travels in event mode. */
  boolean marked;

  /** Whether another DATA frame follows in the same burst. */
  boolean followed;

  /** The receiver that already has it, which stands in for a filter on sequence numbers. */
  @Nullable Mote takenBy;

  private final Function<Duration, byte[]> payload;

  private Parcel(
      Kind kind, Cause cause, int bytes, boolean critical, Function<Duration, byte[]> payload) {
    this.kind = kind;
    this.cause = cause;
    this.bytes = bytes;
    this.critical = critical;
    this.payload = payload;
  }

  static Parcel of(Packet packet) {
    Cause cause = packet.hasReading() ? Cause.DATA : Cause.CONTROL;
    return new Parcel(Kind.PACKET, cause, packet.length(), packet.critical(), packet::toAir);
  }

  static Parcel fromCoordinator(byte[] payload) {
    byte[] copy = payload.clone();
    return new Parcel(Kind.PACKET, Cause.CONTROL, copy.length, false, waited -> copy);
  }

  static Parcel poll() {
    return new Parcel(Kind.POLL, Cause.CONTROL, 0, false, waited -> new byte[0]);
  }

  /** S-MAC's SUP. The header and the ACK carry all that matters: a rhythm and a clock. */
  static Parcel scheduleUpdate(Cause cause) {
    return new Parcel(
        Kind.SCHEDULE_UPDATE, cause, SCHEDULE_UPDATE_BYTES, false, waited -> new byte[0]);
  }

  boolean carriesReading() {
    return cause == Cause.DATA;
  }

  byte[] payloadAt(long now) {
    return payload.apply(Duration.ofNanos(now - queuedAt));
  }

  enum Kind {
    PACKET,
    POLL,
    SCHEDULE_UPDATE
  }
}
