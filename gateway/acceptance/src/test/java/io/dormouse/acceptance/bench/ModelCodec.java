package io.dormouse.acceptance.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.dormouse.gateway.journal.Entry;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The entries of a {@link ModelStore}: the kind, node and time, then the tags and fields. */
final class ModelCodec {
  private final boolean packing;
  private final boolean nameTable;
  private final ObjectMapper json = new ObjectMapper();
  private final Map<String, Integer> names = new HashMap<>();
  private final ByteBuffer scratch = ByteBuffer.allocate(4096);

  ModelCodec(boolean packing, boolean nameTable) {
    this.packing = packing;
    this.nameTable = nameTable;
  }

  byte[] encode(Entry entry) {
    scratch.clear().put((byte) entry.kind().ordinal());
    scratch.putLong(requireNonNull(entry.node()).address()).putLong(entry.time().toEpochMilli());
    for (Map<String, ?> map : List.of(entry.tags(), entry.fields())) {
      if (packing) {
        scratch.put((byte) map.size());
        map.forEach(this::pack);
      } else {
        try {
          scratch.put(json.writeValueAsBytes(map));
        } catch (IOException e) {
          throw new UncheckedIOException(e);
        }
      }
    }
    return Arrays.copyOf(scratch.array(), scratch.position());
  }

  /** A small number for the entry's node and kind. */
  static long series(byte[] entry) {
    return (ByteBuffer.wrap(entry).getLong(1) & 0xFFFFF) << 1 | entry[0];
  }

  /** Puts each part behind its length. */
  static byte[] join(List<byte[]> parts) {
    ByteBuffer to = ByteBuffer.allocate(parts.stream().mapToInt(part -> part.length + 3).sum());
    for (byte[] part : parts) {
      int rest = part.length;
      for (; rest > 0x7F; rest >>= 7) {
        to.put((byte) (rest | 0x80));
      }
      to.put((byte) rest).put(part);
    }
    return Arrays.copyOf(to.array(), to.position());
  }

  static List<byte[]> split(byte[] joined) {
    List<byte[]> parts = new ArrayList<>();
    for (int at = 0; at < joined.length; ) {
      int length = 0;
      for (int shift = 0, next = -1; next < 0; shift += 7) {
        next = joined[at++];
        length |= (next & 0x7F) << shift;
      }
      parts.add(Arrays.copyOfRange(joined, at, at + length));
      at += length;
    }
    return parts;
  }

  private void pack(String name, Object value) {
    if (nameTable) {
      scratch.put(names.computeIfAbsent(name, absent -> names.size()).byteValue());
    } else {
      putText(name);
    }
    if (value instanceof Double real) {
      scratch.put((byte) 0).putDouble(real);
    } else if (value instanceof Integer small) {
      scratch.put((byte) 1).put(small.byteValue());
    } else {
      scratch.put((byte) 2);
      putText(value.toString());
    }
  }

  private void putText(String text) {
    byte[] bytes = text.getBytes(UTF_8);
    scratch.put((byte) bytes.length).put(bytes);
  }
}
