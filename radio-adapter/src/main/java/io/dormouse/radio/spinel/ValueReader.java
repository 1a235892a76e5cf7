package io.dormouse.radio.spinel;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.dormouse.analytics.model.NodeId;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;

/** Reads Spinel's data types. Bytes that run short throw an {@link IllegalArgumentException}. */
final class ValueReader {
  private static final int PACKED_BITS = 21;

  private final ByteBuffer in;

  ValueReader(byte[] bytes) {
    in = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }

  boolean hasMore() {
    return in.hasRemaining();
  }

  int u8() {
    return i8() & 0xFF;
  }

  int i8() {
    return need(1).get();
  }

  int u16() {
    return need(2).getShort() & 0xFFFF;
  }

  /** Seven bits a byte, lowest first. */
  int packed() {
    int value = 0;
    for (int shift = 0; shift < PACKED_BITS; shift += 7) {
      int group = u8();
      value |= (group & 0x7F) << shift;
      if (group < 0x80) {
        return value;
      }
    }
    throw new IllegalArgumentException("a packed Spinel integer is longer than three bytes");
  }

  List<Integer> packedList() {
    List<Integer> values = new ArrayList<>();
    while (hasMore()) {
      values.add(packed());
    }
    return values;
  }

  /** Most significant byte first, unlike every other number here and unlike in a MAC header. */
  NodeId eui64() {
    return NodeId.ofExtended(Long.reverseBytes(need(Long.BYTES).getLong()));
  }

  /** Bytes that follow their length. */
  byte[] block() {
    return bytes(u16());
  }

  byte[] rest() {
    return bytes(in.remaining());
  }

  /** Text up to a zero or the end, without the characters that a terminal would act on. */
  String text() {
    return new String(rest(), UTF_8).split("\0", 2)[0].replaceAll("\\p{Cc}+", " ").strip();
  }

  private byte[] bytes(int count) {
    byte[] bytes = new byte[count];
    need(count).get(bytes);
    return bytes;
  }

  private ByteBuffer need(int count) {
    if (in.remaining() < count) {
      throw new IllegalArgumentException("a Spinel frame ends inside a field");
    }
    return in;
  }
}
