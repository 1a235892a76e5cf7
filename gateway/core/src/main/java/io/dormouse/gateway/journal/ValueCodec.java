package io.dormouse.gateway.journal;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Packs the values of tags and fields, each behind a byte that tells its type. */
final class ValueCodec {
  private static final int NULL = 0;
  private static final int FALSE = 1;
  private static final int TRUE = 2;
  private static final int INTEGER = 3;
  private static final int DOUBLE = 4;
  private static final int WHOLE_DOUBLE = 5;
  private static final int TEXT = 6;
  private static final int LIST = 7;
  private static final int MAP = 8;

  private final NameTable names;

  ValueCodec(NameTable names) {
    this.names = names;
  }

  void writeMap(Map<?, ?> map, Bytes to) {
    to.putVarint(map.size());
    map.forEach(
        (name, value) -> {
          names.write(String.valueOf(name), to);
          write(value, to);
        });
  }

  <T> Map<String, T> readMap(ByteBuffer from, Class<T> type) {
    int size = (int) Bytes.varint(from);
    if (size == 0) {
      return Map.of();
    }
    if (size == 1) {
      // Every reading has two of these, and they are much cheaper than a hash map.
      return Collections.singletonMap(names.read(from), type.cast(read(from)));
    }
    Map<String, T> map = new LinkedHashMap<>(2 * size);
    for (int i = 0; i < size; i++) {
      map.put(names.read(from), type.cast(read(from)));
    }
    return map;
  }

  private void write(@Nullable Object value, Bytes to) {
    if (value == null) {
      to.putByte(NULL);
    } else if (value instanceof Long || value instanceof Integer) {
      to.putByte(INTEGER).putVarint(zigzag(((Number) value).longValue()));
    } else if (value instanceof Number number) {
      double real = number.doubleValue();
      if (Double.compare(real, (int) real) == 0) {
        to.putByte(WHOLE_DOUBLE).putVarint(zigzag((int) real));
      } else {
        to.putByte(DOUBLE).putLong(Double.doubleToRawLongBits(real));
      }
    } else if (value instanceof String text) {
      to.putByte(TEXT).putText(text);
    } else if (value instanceof Boolean flag) {
      to.putByte(flag ? TRUE : FALSE);
    } else if (value instanceof Map<?, ?> map) {
      writeMap(map, to.putByte(MAP));
    } else if (value instanceof Collection<?> items) {
      to.putByte(LIST).putVarint(items.size());
      items.forEach(item -> write(item, to));
    } else {
      write(value.toString(), to);
    }
  }

  private @Nullable Object read(ByteBuffer from) {
    int type = from.get();
    return switch (type) {
      case NULL -> null;
      case FALSE, TRUE -> type == TRUE;
      case INTEGER -> unzigzag(Bytes.varint(from));
      case DOUBLE -> from.getDouble();
      case WHOLE_DOUBLE -> (double) unzigzag(Bytes.varint(from));
      case TEXT -> Bytes.text(from);
      case LIST -> readList(from);
      case MAP -> readMap(from, Object.class);
      default -> throw JournalException.corrupt("a value has the unknown type " + type);
    };
  }

  private List<@Nullable Object> readList(ByteBuffer from) {
    List<@Nullable Object> items = new ArrayList<>();
    for (long left = Bytes.varint(from); left > 0; left--) {
      items.add(read(from));
    }
    return items;
  }

  private static long zigzag(long value) {
    return (value << 1) ^ (value >> 63);
  }

  private static long unzigzag(long value) {
    return (value >>> 1) ^ -(value & 1);
  }
}
