package io.dormouse.radio.field;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.radio.Coordinator;
import java.math.BigDecimal;
import java.math.MathContext;
import java.time.Duration;
import java.util.Arrays;

/**
 * Writes the protocol's primitive types. A number beyond its type becomes the nearest that fits.
 */
final class WireWriter {
  static final long MAX_NUMBER = 0xFFFF_FFFFL;
  static final int EXTENDED_ADDRESS = 1;
  static final int LENGTH_BITS = 3;
  static final int LENGTH_FOLLOWS = (1 << LENGTH_BITS) - 1;
  private static final MathContext MANTISSA = new MathContext(9);

  private byte[] bytes = new byte[Coordinator.MAX_PAYLOAD_BYTES];
  private int size;

  WireWriter u8(int value) {
    if (size == bytes.length) {
      bytes = Arrays.copyOf(bytes, 2 * size);
    }
    bytes[size++] = (byte) value;
    return this;
  }

  /** The low {@code width} bytes, most significant first. */
  WireWriter fixed(long value, int width) {
    for (int shift = 8 * (width - 1); shift >= 0; shift -= 8) {
      u8((int) (value >>> shift));
    }
    return this;
  }

  WireWriter number(long value) {
    long rest = Math.max(0, Math.min(value, MAX_NUMBER));
    for (; rest > 0x7F; rest >>>= 7) {
      u8((int) rest | 0x80);
    }
    return u8((int) rest);
  }

  WireWriter signed(long value) {
    return number(value < 0 ? ~value << 1 | 1 : value << 1);
  }

  WireWriter millis(Duration duration) {
    return number(duration.toMillis());
  }

  WireWriter micros(Duration duration) {
    return number(duration.toNanos() / 1000);
  }

  /** Nine significant digits, and a power of ten. */
  WireWriter decimal(double value) {
    if (value == (short) value && value % 100 != 0) {
      return signed((short) value).u8(0);
    }
    if (!Double.isFinite(value)) {
      throw new IllegalArgumentException("a frame cannot carry the value " + value);
    }
    BigDecimal rounded = BigDecimal.valueOf(value).round(MANTISSA).stripTrailingZeros();
    int exponent = -rounded.scale();
    if (exponent != (byte) exponent) {
      throw new IllegalArgumentException("a frame cannot carry the value " + value);
    }
    return signed(rounded.unscaledValue().longValue()).u8(exponent);
  }

  WireWriter address(NodeId id) {
    return id.extended() ? u8(EXTENDED_ADDRESS).fixed(id.address(), 8) : number(id.address() << 1);
  }

  WireWriter bytes(byte[] source) {
    return bytes(source, 0, source.length);
  }

  WireWriter bytes(byte[] source, int from, int to) {
    int length = to - from;
    if (size + length > bytes.length) {
      bytes = Arrays.copyOf(bytes, 2 * (size + length));
    }
    System.arraycopy(source, from, bytes, size, length);
    size += length;
    return this;
  }

  WireWriter field(int type, WireWriter value) {
    u8(type << LENGTH_BITS | Math.min(value.size, LENGTH_FOLLOWS));
    if (value.size >= LENGTH_FOLLOWS) {
      u8(value.size);
    }
    return bytes(value.bytes, 0, value.size);
  }

  /** The size of a field that has this as its value. */
  int fieldSize() {
    return size + (size < LENGTH_FOLLOWS ? 1 : 2);
  }

  int size() {
    return size;
  }

  byte[] toBytes() {
    return Arrays.copyOf(bytes, size);
  }
}
