package io.dormouse.radio.spinel;

import io.dormouse.analytics.model.NodeId;
import java.io.ByteArrayOutputStream;

/** Writes Spinel's data types, as {@link ValueReader} reads them. */
final class ValueWriter {
  private final ByteArrayOutputStream out = new ByteArrayOutputStream();

  /** Also writes a negative number as a signed byte. */
  ValueWriter u8(int value) {
    out.write(value);
    return this;
  }

  ValueWriter u16(int value) {
    return u8(value).u8(value >> 8);
  }

  ValueWriter u32(int value) {
    return u16(value).u16(value >> 16);
  }

  ValueWriter packed(int value) {
    return value < 0x80 ? u8(value) : u8(value | 0x80).packed(value >> 7);
  }

  ValueWriter address(NodeId node) {
    if (!node.extended()) {
      return u16((int) node.address());
    }
    long reversed = Long.reverseBytes(node.address());
    return u32((int) reversed).u32((int) (reversed >> 32));
  }

  ValueWriter block(byte[] bytes) {
    return u16(bytes.length).bytes(bytes);
  }

  ValueWriter bytes(byte[] bytes) {
    out.writeBytes(bytes);
    return this;
  }

  byte[] toBytes() {
    return out.toByteArray();
  }
}
