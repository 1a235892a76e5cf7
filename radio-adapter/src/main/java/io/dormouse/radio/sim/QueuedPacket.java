package io.dormouse.radio.sim;

import io.dormouse.radio.Coordinator;
import io.dormouse.radio.field.Packet;
import java.time.Duration;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What one node has to get to a neighbour in a DATA frame, with the state of that hop. */
final class QueuedPacket {
  private static final int SCHEDULE_UPDATE_BYTES = 8;

  final Kind kind;
  final Cause cause;
  final int bytes;
  final boolean critical;

  /** The neighbour that it is for; null for whichever is the parent. */
  @Nullable NeighbourLink to;

  /** Ground truth about the reading inside, which no node looks at. */
  RunStatistics.@Nullable Sample sample;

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

  private QueuedPacket(
      Kind kind, Cause cause, int bytes, boolean critical, Function<Duration, byte[]> payload) {
    this.kind = kind;
    this.cause = cause;
    this.bytes = bytes;
    this.critical = critical;
    this.payload = payload;
  }

  static QueuedPacket of(Packet packet) {
    Cause cause = packet.hasReading() ? Cause.DATA : Cause.CONTROL;
    return new QueuedPacket(Kind.PACKET, cause, packet.length(), packet.critical(), packet::toAir);
  }

  static QueuedPacket fromCoordinator(byte[] payload) {
    byte[] copy = payload.clone();
    return new QueuedPacket(Kind.PACKET, Cause.CONTROL, copy.length, false, waited -> copy);
  }

  static QueuedPacket poll() {
    return new QueuedPacket(Kind.POLL, Cause.CONTROL, 0, false, waited -> new byte[0]);
  }

  /** S-MAC's SUP. The header and the ACK carry all that matters: wake times and a clock. */
  static QueuedPacket scheduleUpdate(Cause cause) {
    return new QueuedPacket(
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
