package io.dormouse.gateway.sink;

import java.util.LinkedHashMap;
import java.util.Map;

/** A map that forgets its oldest key when it is full. */
final class BoundedMap<K, V> extends LinkedHashMap<K, V> {
  private final int capacity;

  BoundedMap(int capacity) {
    this.capacity = capacity;
  }

  @Override
  protected boolean removeEldestEntry(Map.Entry<K, V> eldest) {
    return size() > capacity;
  }
}
