package io.dormouse.gateway.journal;

import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Writes to the durable maps, of which only the last to each key is kept. */
final class Changes {
  /** Per map and key, the new value, or null for a removal. */
  private final Map<String, Map<String, @Nullable String>> maps = new HashMap<>();

  void put(String map, String key, @Nullable String value) {
    maps.computeIfAbsent(map, name -> new HashMap<>()).put(key, value);
  }

  void putAll(Changes newer) {
    newer.maps.forEach(
        (map, keys) -> maps.computeIfAbsent(map, name -> new HashMap<>()).putAll(keys));
  }

  void clear() {
    maps.clear();
  }

  boolean isEmpty() {
    return maps.isEmpty();
  }

  /** Receives one change. */
  @FunctionalInterface
  interface Visitor {
    void visit(String map, String key, @Nullable String value);
  }

  /** In the order of the keys, in which a table takes them fastest. */
  void forEach(Visitor visitor) {
    maps.forEach(
        (map, keys) ->
            keys.keySet().stream().sorted().forEach(key -> visitor.visit(map, key, keys.get(key))));
  }

  void applyTo(String map, Map<String, String> values) {
    maps.getOrDefault(map, Map.of())
        .forEach(
            (key, value) -> {
              if (value == null) {
                values.remove(key);
              } else {
                values.put(key, value);
              }
            });
  }

  byte[] pack() {
    Bytes to = new Bytes();
    maps.forEach(
        (map, keys) -> {
          to.putText(map).putVarint(keys.size());
          keys.forEach(
              (key, value) -> {
                to.putText(key).putByte(value == null ? 0 : 1);
                if (value != null) {
                  to.putText(value);
                }
              });
        });
    return to.takeChecked();
  }

  void putPacked(byte[] block) {
    for (ByteBuffer from = Bytes.checked(block); from.hasRemaining(); ) {
      String map = Bytes.text(from);
      for (long left = Bytes.varint(from); left > 0; left--) {
        put(map, Bytes.text(from), from.get() == 0 ? null : Bytes.text(from));
      }
    }
  }
}
