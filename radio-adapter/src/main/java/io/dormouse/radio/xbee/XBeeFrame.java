package io.dormouse.radio.xbee;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.dormouse.analytics.model.NodeId;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/** One API frame, without delimiter, length and checksum. */
public final class XBeeFrame {
  /** As a 16-bit address: use the 64-bit one. */
  static final int NO_ADDR16 = 0xFFFE;

  private static final long NO_ADDR64 = -1;

  private final FrameType type;
  private final byte[] body;

  /** The body starts with the type code, and holds all the fixed fields of that type. */
  XBeeFrame(byte[] body) {
    this.type = FrameType.of(body[0]);
    this.body = body;
  }

  /** A frame whose fixed fields are all zero. */
  public static XBeeFrame of(FrameType type, byte... data) {
    byte[] body = new byte[type.dataOffset() + data.length];
    body[0] = (byte) type.code();
    System.arraycopy(data, 0, body, type.dataOffset(), data.length);
    return new XBeeFrame(body);
  }

  public FrameType type() {
    return type;
  }

  public int typeCode() {
    return body[0] & 0xFF;
  }

  public long get(FrameField field) {
    return number(body, type.offset(field), field.bytes());
  }

  /** What follows the fixed fields: a payload, samples, or the value of an AT command. */
  public byte[] data() {
    return Arrays.copyOfRange(body, type.dataOffset(), body.length);
  }

  /** The node that the frame comes from or goes to. */
  public NodeId node() {
    boolean extended = type.has(FrameField.ADDR64);
    if (extended && type.has(FrameField.ADDR16)) {
      extended =
          type == FrameType.REMOTE_AT
              ? get(FrameField.ADDR16) == NO_ADDR16
              : get(FrameField.ADDR64) != NO_ADDR64;
    }
    return new NodeId(get(extended ? FrameField.ADDR64 : FrameField.ADDR16), extended);
  }

  /** Null for the types that carry none. */
  public @Nullable Integer rssiDbm() {
    return type.has(FrameField.RSSI) ? Integer.valueOf(-(int) get(FrameField.RSSI)) : null;
  }

  public String command() {
    return new String(body, type.offset(FrameField.COMMAND), 2, US_ASCII);
  }

  public XBeeFrame with(FrameField field, long value) {
    byte[] changed = body.clone();
    int last = type.offset(field) + field.bytes() - 1;
    for (int i = 0; i < field.bytes(); i++) {
      changed[last - i] = (byte) (value >> (8 * i));
    }
    return new XBeeFrame(changed);
  }

  /** Addresses the frame. Where its type has both addresses, the other is marked as unused. */
  public XBeeFrame withNode(NodeId node) {
    FrameField unused = node.extended() ? FrameField.ADDR16 : FrameField.ADDR64;
    XBeeFrame frame = with(node.extended() ? FrameField.ADDR64 : FrameField.ADDR16, node.address());
    return type.has(unused) ? frame.with(unused, node.extended() ? NO_ADDR16 : NO_ADDR64) : frame;
  }

  public XBeeFrame withCommand(String command) {
    return with(FrameField.COMMAND, command.charAt(0) << 8 | command.charAt(1));
  }

  byte[] body() {
    return body;
  }

  static long number(byte[] bytes, int offset, int length) {
    long value = 0;
    for (int i = offset; i < offset + length; i++) {
      value = value << 8 | (bytes[i] & 0xFF);
    }
    return value;
  }

  /** An AT value in as few bytes as hold it. */
  static byte[] bytes(long value) {
    int length = Math.max(1, (Long.SIZE - Long.numberOfLeadingZeros(value) + 7) / 8);
    byte[] all = ByteBuffer.allocate(Long.BYTES).putLong(value).array();
    return Arrays.copyOfRange(all, Long.BYTES - length, Long.BYTES);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof XBeeFrame frame && Arrays.equals(body, frame.body);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(body);
  }

  @Override
  public String toString() {
    return type + " " + HexFormat.of().formatHex(body);
  }
}
