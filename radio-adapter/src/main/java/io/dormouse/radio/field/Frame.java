package io.dormouse.radio.field;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.radio.Coordinator;
import java.time.Duration;
import java.util.Optional;
import javax.crypto.spec.SecretKeySpec;

/**
 * The envelope: a sealed message that only its two ends can check, inside a header that each hop
 * rewrites and tags under the link key.
 */
final class Frame {
  static final int VERSION = 1;
  static final int DOWN = 0x80;
  static final int READING = 0x40;
  static final int CRITICAL = 0x20;
  static final int MAX_HOPS = 0x1F;

  /** 6LoWPAN, Zigbee and LwMesh all disown a payload that starts with 0x3_. */
  private static final int DISPATCH = 0x30 | VERSION;

  private static final int HEADER_BYTES = 5;
  private static final int TRANSIT_BYTES = 3;
  private static final int SEAL_BYTES = 6;
  private static final int LINK_TAG_BYTES = 4;
  private static final int TICK_MILLIS = 10;
  private static final int MAX_TICKS = 0xFF_FFFF;

  /** What the route and the message may take together. */
  static final int ROOM =
      Coordinator.MAX_PAYLOAD_BYTES - HEADER_BYTES - SEAL_BYTES - LINK_TAG_BYTES;

  private final int hops;
  private final long ticks;
  private final SourceRoute route;
  // The flags, the message and the seal: what no relay may change.
  private final byte[] sealed;

  private Frame(int hops, long ticks, SourceRoute route, byte[] sealed) {
    this.hops = hops;
    this.ticks = ticks;
    this.route = route;
    this.sealed = sealed;
  }

  static Frame seal(
      int flags, SourceRoute route, byte[] message, Signer signer, SecretKeySpec ownKey) {
    WireWriter out = new WireWriter().u8(flags).bytes(message);
    out.bytes(signer.tag(ownKey, out.toBytes(), out.size(), SEAL_BYTES));
    return new Frame(route.hops(), 0, route, out.toBytes());
  }

  /** Takes a frame apart. Nothing in it can be trusted until its tags are checked. */
  static Frame parse(byte[] air) {
    if (air.length > Coordinator.MAX_PAYLOAD_BYTES) {
      throw new MalformedException("it has " + air.length + " bytes");
    }
    WireReader in = new WireReader(air, 0, air.length - LINK_TAG_BYTES);
    if (in.u8() != DISPATCH) {
      throw new MalformedException("it is not version " + VERSION + " of the field protocol");
    }
    int control = in.u8();
    int hops = control & MAX_HOPS;
    long ticks = in.fixed(TRANSIT_BYTES);
    SourceRoute route = (control & DOWN) == 0 ? SourceRoute.NONE : SourceRoute.read(in, hops);
    byte[] sealed = new WireWriter().u8(control & ~MAX_HOPS).bytes(in.rest()).toBytes();
    if (sealed.length <= SEAL_BYTES) {
      throw new MalformedException("it ends too soon");
    }
    return new Frame(hops, ticks, route, sealed);
  }

  /** False for most payloads that are no frame, at no cost. */
  static boolean mayBe(byte[] air) {
    return air.length > HEADER_BYTES + SEAL_BYTES + LINK_TAG_BYTES && air[0] == DISPATCH;
  }

  /**
   * The node whose message it has the form of, under whatever key; empty if it has no such form.
   */
  static Optional<NodeId> claimedOrigin(byte[] air) {
    try {
      Frame frame = parse(air);
      return frame.has(DOWN)
          ? Optional.empty()
          : Optional.of(Message.read(frame.message(), null).origin());
    } catch (MalformedException e) {
      return Optional.empty();
    }
  }

  static boolean hasLinkTag(byte[] air, Signer signer, SecretKeySpec linkKey) {
    return signer.verifies(linkKey, air, LINK_TAG_BYTES);
  }

  boolean isSealedBy(SecretKeySpec ownKey, Signer signer) {
    return signer.verifies(ownKey, sealed, SEAL_BYTES);
  }

  boolean has(int flag) {
    return (sealed[0] & flag) != 0;
  }

  /** Going up, the relays passed; going down, the hops left. */
  int hops() {
    return hops;
  }

  /** The time spent in queues since it was sealed. */
  Duration transit() {
    return Duration.ofMillis(ticks * TICK_MILLIS);
  }

  SourceRoute route() {
    return route;
  }

  WireReader message() {
    return new WireReader(sealed, 1, sealed.length - SEAL_BYTES);
  }

  /** The frame as a relay passes it on. */
  Frame relayed() {
    return has(DOWN)
        ? new Frame(hops - 1, ticks, route.rest(), sealed)
        : new Frame(hops + 1, ticks, route, sealed);
  }

  int length() {
    return HEADER_BYTES + route.size() + sealed.length - 1 + LINK_TAG_BYTES;
  }

  byte[] toAir(Duration waited, Signer signer, SecretKeySpec linkKey) {
    long total = ticks + Math.max(0, waited.toMillis() + TICK_MILLIS / 2) / TICK_MILLIS;
    WireWriter out = new WireWriter().u8(DISPATCH).u8(sealed[0] | hops);
    out.fixed(Math.min(total, MAX_TICKS), TRANSIT_BYTES);
    route.write(out);
    out.bytes(sealed, 1, sealed.length);
    return out.bytes(signer.tag(linkKey, out.toBytes(), out.size(), LINK_TAG_BYTES)).toBytes();
  }
}
