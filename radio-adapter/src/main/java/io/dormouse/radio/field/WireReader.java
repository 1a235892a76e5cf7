package io.dormouse.radio.field;

import io.dormouse.analytics.model.NodeId;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;

/** Reads the protocol's primitive types, and throws {@link MalformedException} past its end. */
final class WireReader {
  private final byte[] bytes;
  private final int end;
  private int position;

  WireReader(byte[] bytes) {
    this(bytes, 0, bytes.length);
  }

  WireReader(byte[] bytes, int from, int to) {
    this.bytes = bytes;
    this.position = from;
    this.end = to;
  }

  boolean hasMore() {
    return position < end;
  }

  int position() {
    return position;
  }

  int u8() {
    return bytes[skip(1)] & 0xFF;
  }

  long fixed(int width) {
    long value = 0;
    for (int i = 0; i < width; i++) {
      value = value << 8 | u8();
    }
    return value;
  }

  int u16() {
    return (int) fixed(2);
  }

  long number() {
    long value = 0;
    for (int shift = 0; shift < 32; shift += 7) {
      int next = u8();
      value |= (long) (next & 0x7F) << shift;
      if (next <= 0x7F) {
        if (value > WireWriter.MAX_NUMBER || (next == 0 && shift > 0)) {
          break;
        }
        return value;
      }
    }
    throw new MalformedException("a number is padded, or has more than 32 bits");
  }

  int number(int min, int max) {
    long value = number();
    if (value < min || value > max) {
      throw new MalformedException(value + " is not from " + min + " to " + max);
    }
    return (int) value;
  }

  int count() {
    return number(0, Integer.MAX_VALUE);
  }

  int signed() {
    long folded = number();
    return (int) (folded >>> 1 ^ -(folded & 1));
  }

  Duration millis() {
    return Duration.ofMillis(number());
  }

  Duration micros() {
    return Duration.ofNanos(number() * 1000);
  }

  double decimal() {
    return BigDecimal.valueOf(signed(), -(byte) u8()).doubleValue();
  }

  NodeId address() {
    return address(number());
  }

  /** The rest of an address whose leading number has been read. */
  NodeId address(long lead) {
    if (lead == WireWriter.EXTENDED_ADDRESS) {
      return NodeId.ofExtended(fixed(8));
    }
    if (lead % 2 != 0 || lead >> 1 > 0xFFFF) {
      throw new MalformedException("no address starts with the number " + lead);
    }
    return NodeId.ofShort((int) (lead >> 1));
  }

  byte[] bytes(int length) {
    return Arrays.copyOfRange(bytes, skip(length), position);
  }

  byte[] rest() {
    return bytes(end - position);
  }

  /** A count, and so many items. Each item must take at least a byte, which bounds the list. */
  <T> List<T> list(Supplier<T> item) {
    List<T> items = new ArrayList<>();
    for (int left = u8(); left > 0; left--) {
      items.add(item.get());
    }
    return items;
  }

  Field field() {
    int head = u8();
    int length = head & WireWriter.LENGTH_FOLLOWS;
    int from = skip(length == WireWriter.LENGTH_FOLLOWS ? u8() : length);
    return new Field(head >> WireWriter.LENGTH_BITS, new WireReader(bytes, from, position));
  }

  private int skip(int length) {
    if (length > end - position) {
      throw new MalformedException("it ends too soon");
    }
    position += length;
    return position - length;
  }

  record Field(int type, WireReader value) {}
}
