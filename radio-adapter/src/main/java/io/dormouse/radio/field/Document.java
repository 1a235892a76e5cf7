package io.dormouse.radio.field;

import java.util.Optional;

/** Bytes that may need several frames. The digest names them, so parts of any attempt add up. */
final class Document {
  static final int UNIT_BYTES = 8;
  static final int MAX_BYTES = UNIT_BYTES * Long.SIZE;

  private final byte[] bytes;
  private final int digest;

  Document(byte[] bytes) {
    this.bytes = bytes;
    this.digest = crc16(bytes);
  }

  int digest() {
    return digest;
  }

  int size() {
    return bytes.length;
  }

  WireReader reader() {
    return new WireReader(bytes);
  }

  /** The value of a field with the bytes from {@code from}, a multiple of the unit. */
  WireWriter part(int from, int to) {
    return new WireWriter()
        .fixed(digest, 2)
        .number(bytes.length)
        .u8(from / UNIT_BYTES)
        .bytes(bytes, from, to);
  }

  /** CRC-16/CCITT-FALSE. */
  private static int crc16(byte[] bytes) {
    int crc = 0xFFFF;
    for (byte next : bytes) {
      crc ^= (next & 0xFF) << 8;
      for (int bit = 0; bit < 8; bit++) {
        crc = (crc << 1 ^ ((crc & 0x8000) == 0 ? 0 : 0x1021)) & 0xFFFF;
      }
    }
    return crc;
  }

  /** Some bytes of a document. */
  static final class Part {
    private final int digest;
    private final int total;
    private final int firstUnit;
    private final byte[] bytes;

    Part(WireReader in) {
      digest = in.u16();
      total = in.number(1, MAX_BYTES);
      firstUnit = in.u8();
      bytes = in.rest();
      int end = firstUnit * UNIT_BYTES + bytes.length;
      if (bytes.length == 0 || end > total || (end < total && end % UNIT_BYTES != 0)) {
        throw new MalformedException("a part does not fit its document");
      }
    }
  }

  /** Gathers parts in any order. A part of another document starts it afresh. */
  static final class Assembly {
    private byte[] bytes = {};
    private int digest;
    private long missingUnits;

    Optional<Document> add(Part part) {
      if (missingUnits == 0 || part.digest != digest || part.total != bytes.length) {
        bytes = new byte[part.total];
        digest = part.digest;
        missingUnits = units(part.total);
      }
      System.arraycopy(part.bytes, 0, bytes, part.firstUnit * UNIT_BYTES, part.bytes.length);
      missingUnits &= ~(units(part.bytes.length) << part.firstUnit);
      return missingUnits == 0
          ? Optional.of(new Document(bytes)).filter(whole -> whole.digest == digest)
          : Optional.empty();
    }

    private static long units(int length) {
      return -1L >>> (Long.SIZE - (length + UNIT_BYTES - 1) / UNIT_BYTES);
    }
  }
}
