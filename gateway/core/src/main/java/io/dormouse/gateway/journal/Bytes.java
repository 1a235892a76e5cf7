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

  /**
   * As {@link #take}, with a checksum at the end. SQLite itself would not notice a flipped bit.
   *
   * @param id of the row that it goes into, which the checksum covers too; otherwise 0
   */
  byte[] takeChecked(long id) {
    int checksum = checksum(buffer.array(), 0, size()) ^ Long.hashCode(id);
    room(Integer.BYTES).putInt(checksum);
    return take();
  }

  /** The content of what {@link #takeChecked} made. */
  static ByteBuffer checked(byte @Nullable [] body, long id) {
    if (body == null || !isIntact(body, id)) {
      throw JournalException.corrupt("a block fails its checksum");
    }
    return ByteBuffer.wrap(body, 0, body.length - Integer.BYTES);
  }

  /** The checksums that version 1 of the journal wrote do not cover the id. */
  static boolean isIntact(byte[] body, long id) {
    int length = body.length - Integer.BYTES;
    if (length < 0) {
      return false;
    }
    int rest = ByteBuffer.wrap(body).getInt(length) ^ checksum(body, 0, length);
    return rest == Long.hashCode(id) || rest == 0;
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

  static int checksum(byte[] bytes, int offset, int length) {
    CRC32 crc = new CRC32();
    crc.update(bytes, offset, length);
    return (int) crc.getValue();
  }

  private ByteBuffer room(int bytes) {
    if (buffer.remaining() < bytes) {
      buffer = ByteBuffer.allocate(2 * (size() + bytes)).put(buffer.flip());
    }
    return buffer;
  }
}
