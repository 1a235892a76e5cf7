package io.dormouse.gateway.journal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;

/** A growing buffer of variable-length numbers and text, and the way to read them back. */
final class Bytes {
  private ByteBuffer buffer = ByteBuffer.allocate(256);

  Bytes putByte(int value) {
    room(1).put((byte) value);
    return this;
  }

  Bytes putLong(long value) {
    room(Long.BYTES).putLong(value);
    return this;
  }

  /** Seven bits a byte, least significant first. */
  Bytes putVarint(long value) {
    ByteBuffer to = room(10);
    long rest = value;
    for (; (rest & ~0x7FL) != 0; rest >>>= 7) {
      to.put((byte) (rest | 0x80));
    }
    to.put((byte) rest);
    return this;
  }

  Bytes putText(String text) {
    return putSized(text.getBytes(UTF_8));
  }

  Bytes putSized(byte[] bytes) {
    return putSized(bytes, 0, bytes.length);
  }

  Bytes putSized(byte[] bytes, int offset, int length) {
    putVarint(length).room(length).put(bytes, offset, length);
    return this;
  }

  int size() {
    return buffer.position();
  }

  void clear() {
    buffer.clear();
  }

  /** Hands over the content and starts afresh. */
  byte[] take() {
    byte[] content = Arrays.copyOf(buffer.array(), size());
    buffer.clear();
    return content;
  }

  /** As {@link #take}, with a checksum at the end. SQLite itself would not notice a flipped bit. */
  byte[] takeChecked() {
    int checksum = checksum(buffer.array(), size());
    room(Integer.BYTES).putInt(checksum);
    return take();
  }

  /** The content of what {@link #takeChecked} made. */
  static ByteBuffer checked(byte @Nullable [] body) {
    if (body == null || !isIntact(body)) {
      throw JournalException.corrupt("a block of the journal fails its checksum");
    }
    return ByteBuffer.wrap(body, 0, body.length - Integer.BYTES);
  }

  static boolean isIntact(byte[] body) {
    int length = body.length - Integer.BYTES;
    return length >= 0 && ByteBuffer.wrap(body).getInt(length) == checksum(body, length);
  }

  static long varint(ByteBuffer from) {
    long value = 0;
    for (int shift = 0; ; shift += 7) {
      byte next = from.get();
      value |= (next & 0x7FL) << shift;
      if (next >= 0) {
        return value;
      }
    }
  }

  static byte[] sized(ByteBuffer from) {
    byte[] bytes = new byte[(int) varint(from)];
    from.get(bytes);
    return bytes;
  }

  static String text(ByteBuffer from) {
    int length = (int) varint(from);
    int start = from.position();
    from.position(start + length);
    return new String(from.array(), from.arrayOffset() + start, length, UTF_8);
  }

  private static int checksum(byte[] bytes, int length) {
    CRC32 crc = new CRC32();
    crc.update(bytes, 0, length);
    return (int) crc.getValue();
  }

  private ByteBuffer room(int bytes) {
    if (buffer.remaining() < bytes) {
      buffer = ByteBuffer.allocate(2 * (size() + bytes)).put(buffer.flip());
    }
    return buffer;
  }
}
