package io.dormouse.gateway.api;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.dormouse.radio.DurableMap;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.UUID;

/** Remembers the latest commands that were carried out, so that a replay of one does nothing. */
final class CompletedTransactions {
  private static final int REMEMBERED = 1000;

  private final Map<String, Long> seen = new LinkedHashMap<>();
  private final DurableMap store;
  private long count;

  CompletedTransactions(DurableMap store) {
    this.store = store;
    store.load().entrySet().stream()
        .sorted(Comparator.comparingLong(entry -> Long.parseLong(entry.getValue())))
        .forEach(entry -> seen.put(entry.getKey(), Long.parseLong(entry.getValue())));
    count = seen.values().stream().max(Long::compare).orElse(0L);
  }

  /** Scripts reuse transaction ids, so only the very same message on the same topic is a replay. */
  static String fingerprint(String topic, byte[] payload) {
    byte[] name = (topic + "\n" + new String(payload, UTF_8)).getBytes(UTF_8);
    return UUID.nameUUIDFromBytes(name).toString();
  }

  boolean contains(String fingerprint) {
    return seen.containsKey(fingerprint);
  }

  void add(String fingerprint) {
    seen.put(fingerprint, ++count);
    store.put(fingerprint, Long.toString(count));
    if (seen.size() > REMEMBERED) {
      String oldest = seen.keySet().iterator().next();
      seen.remove(oldest);
      store.remove(oldest);
    }
  }
}
