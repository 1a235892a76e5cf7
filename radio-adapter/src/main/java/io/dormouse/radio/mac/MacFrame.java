package io.dormouse.radio.mac;

import io.dormouse.analytics.model.NodeId;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A MAC frame without its check sequence, which radios compute and verify themselves.
 *
 * @param panId the destination's PAN, or else the source's; {@link #BROADCAST} if neither is given
 * @param opaque whether the payload starts with a security header or information elements
 */
public record MacFrame(
    Type type,
    boolean ackRequested,
    boolean opaque,
    int sequence,
    int panId,
    @Nullable NodeId destination,
    @Nullable NodeId source,
    byte[] payload) {
  /** The PAN id, and the short address, that every radio answers to. */
  public static final int BROADCAST = 0xFFFF;

  /** The length of the check sequence that ends a frame on the air. */
  public static final int FCS_BYTES = 2;

  private static final int LONGEST_HEADER_BYTES = 21;
  private static final byte DATA_REQUEST = 4;

  private static final int SECURED = 1 << 3;
  private static final int ACK_REQUEST = 1 << 5;
  private static final int PAN_COMPRESSION = 1 << 6;
  private static final int NO_SEQUENCE = 1 << 8;
  private static final int HAS_ELEMENTS = 1 << 9;
  private static final int DESTINATION_MODE_SHIFT = 10;
  private static final int VERSION_SHIFT = 12;
  private static final int SOURCE_MODE_SHIFT = 14;

  private static final int VERSION_2006 = 1;
  private static final int VERSION_2015 = 2;

  private static final int ABSENT = 0;
  private static final int SHORT = 2;
  private static final int EXTENDED = 3;

  /** Frame types, in the order of their codes. */
  public enum Type {
    BEACON,
    DATA,
    ACK,
    COMMAND
  }

  /** A data frame within one PAN, which asks for an acknowledgement unless it is a broadcast. */
  public static MacFrame data(
      int sequence, int panId, NodeId destination, NodeId source, byte[] payload) {
    boolean unicast = !destination.equals(NodeId.ofShort(BROADCAST));
    return new MacFrame(Type.DATA, unicast, false, sequence, panId, destination, source, payload);
  }

  /**
   * Reads a frame of the 2003, 2006 or 2015 edition.
   *
   * @throws IllegalArgumentException if the bytes are no such frame
   */
  public static MacFrame decode(byte[] bytes) {
    try {
      return read(ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN));
    } catch (BufferUnderflowException e) {
      throw new IllegalArgumentException("an 802.15.4 frame ends inside its header", e);
    }
  }

  /** Whether a sleeping node asks, with this frame, if anything is waiting for it. */
  public boolean isPoll() {
    return type == Type.COMMAND && !opaque && payload.length > 0 && payload[0] == DATA_REQUEST;
  }

  /** Whether this is a data frame with a payload that can be handed on as it is. */
  public boolean isPlainData() {
    return type == Type.DATA && !opaque;
  }

  /** Writes a frame of the 2006 edition. */
  public byte[] encode() {
    if (opaque) {
      throw new IllegalStateException("cannot write a secured frame or information elements");
    }
    ByteBuffer out =
        ByteBuffer.allocate(LONGEST_HEADER_BYTES + payload.length).order(ByteOrder.LITTLE_ENDIAN);
    int control =
        type.ordinal()
            | (ackRequested ? ACK_REQUEST : 0)
            | (destination != null && source != null ? PAN_COMPRESSION : 0)
            | mode(destination) << DESTINATION_MODE_SHIFT
            | VERSION_2006 << VERSION_SHIFT
            | mode(source) << SOURCE_MODE_SHIFT;
    out.putShort((short) control).put((byte) sequence);
    if (destination != null || source != null) {
      out.putShort((short) panId);
    }
    putAddress(out, destination);
    putAddress(out, source);
    out.put(payload);
    return Arrays.copyOf(out.array(), out.position());
  }

  private static MacFrame read(ByteBuffer in) {
    int control = Short.toUnsignedInt(in.getShort());
    int version = (control >> VERSION_SHIFT) & 3;
    int typeCode = control & 7;
    if (typeCode >= Type.values().length || version > VERSION_2015) {
      throw new IllegalArgumentException(
          "an 802.15.4 frame of unknown type " + typeCode + " or version " + version);
    }
    boolean modern = version == VERSION_2015;
    int sequence = modern && (control & NO_SEQUENCE) != 0 ? 0 : Byte.toUnsignedInt(in.get());
    int to = (control >> DESTINATION_MODE_SHIFT) & 3;
    int from = (control >> SOURCE_MODE_SHIFT) & 3;
    PanFields pans = PanFields.of(modern, (control & PAN_COMPRESSION) != 0, to, from);
    int destinationPan = pans.destination() ? Short.toUnsignedInt(in.getShort()) : BROADCAST;
    NodeId destination = address(in, to);
    int sourcePan = pans.source() ? Short.toUnsignedInt(in.getShort()) : BROADCAST;
    NodeId source = address(in, from);
    byte[] payload = new byte[in.remaining()];
    in.get(payload);
    return new MacFrame(
        Type.values()[typeCode],
        (control & ACK_REQUEST) != 0,
        (control & SECURED) != 0 || (modern && (control & HAS_ELEMENTS) != 0),
        sequence,
        pans.destination() ? destinationPan : sourcePan,
        destination,
        source,
        payload);
  }

  private static @Nullable NodeId address(ByteBuffer in, int mode) {
    return switch (mode) {
      case ABSENT -> null;
      case SHORT -> NodeId.ofShort(Short.toUnsignedInt(in.getShort()));
      case EXTENDED -> NodeId.ofExtended(in.getLong());
      default -> throw new IllegalArgumentException("an 802.15.4 frame of a reserved address mode");
    };
  }

  private static int mode(@Nullable NodeId node) {
    return node == null ? ABSENT : node.extended() ? EXTENDED : SHORT;
  }

  private static void putAddress(ByteBuffer out, @Nullable NodeId node) {
    if (node != null && node.extended()) {
      out.putLong(node.address());
    } else if (node != null) {
      out.putShort((short) node.address());
    }
  }

  /** Which PAN ids a header holds. The 2015 edition gave the compression bit new meanings. */
  private record PanFields(boolean destination, boolean source) {
    static PanFields of(boolean modern, boolean compressed, int to, int from) {
      if (modern && to == ABSENT && from == ABSENT) {
        return new PanFields(compressed, false);
      }
      if (modern && to != ABSENT && (from == ABSENT || (to == EXTENDED && from == EXTENDED))) {
        return new PanFields(!compressed, false);
      }
      return new PanFields(to != ABSENT, from != ABSENT && !compressed);
    }
  }
}
