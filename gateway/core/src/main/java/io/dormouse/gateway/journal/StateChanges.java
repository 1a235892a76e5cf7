package io.dormouse.gateway.journal;

import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Writes to the durable maps, of which only the last to each key is kept. */
final class StateChanges {
  /** Per map and key, the new value, or null for a removal. */
  private final Map<String, Map<String, @Nullable String>> maps = new HashMap<>();

  static StateChanges unpack(byte[] block) {
    StateChanges changes = new StateChanges();
    for (ByteBuffer from = Bytes.checked(block, 0); from.hasRemaining(); ) {
      String map = Bytes.text(from);
      for (long left = Bytes.varint(from); left > 0; left--) {
        changes.put(map, Bytes.text(from), from.get() == 0 ? null : Bytes.text(from));
      }
    }
    return changes;
  }

  void put(String map, String key, @Nullable String value) {
    maps.computeIfAbsent(map, name -> new HashMap<>()).put(key, value);
  }

  void putAll(StateChanges newer) {
    newer.maps.forEach(
        (map, keys) -> maps.computeIfAbsent(map, name -> new HashMap<>()).putAll(keys));
  }

  Set<String> maps() {
    return maps.keySet();
  }

  Map<String, @Nullable String> of(String map) {
    return maps.getOrDefault(map, Map.of());
  }

  boolean isEmpty() {
    return maps.isEmpty();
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
    return to.takeChecked(0);
  }
}
