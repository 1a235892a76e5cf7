package io.dormouse.gateway.journal;

import io.dormouse.analytics.model.NodeId;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The newest entry about each node's state and about the fleet's, in the order they last changed.
 * They are kept in memory alone, since the loop states them again at each start. Only that a node
 * was forgotten must be remembered, until the sinks have heard of it.
 */
final class LatestStates {
  static final String FORGOTTEN = "journal.forgotten";

  private final WriteBuffer buffer;
  private final ValueCodec values;
  private final NavigableMap<Long, PackedEntry> byNumber = new TreeMap<>();
  private final Map<Subject, Long> numbers = new HashMap<>();
  private final Map<NodeId, Long> forgotten = new LinkedHashMap<>();
  private long end;

  private record Subject(Entry.Kind kind, @Nullable NodeId node) {}

  LatestStates(WriteBuffer buffer, ValueCodec values) {
    this.buffer = buffer;
    this.values = values;
  }

  static boolean holds(Entry.Kind kind) {
    return kind == Entry.Kind.NODE_STATE || kind == Entry.Kind.FLEET_STATUS;
  }

  void put(Entry entry, PackedEntry packed) {
    NodeId node = entry.node();
    Long replaced = numbers.put(new Subject(entry.kind(), node), end);
    if (replaced != null) {
      byNumber.remove(replaced);
    }
    byNumber.put(end, packed);
    if (node != null && forgotten.remove(node) != null) {
      buffer.put(FORGOTTEN, node.toString(), null);
    }
    if (node != null && entry.fields().isEmpty()) {
      forgotten.put(node, end);
      buffer.put(FORGOTTEN, node.toString(), "");
    }
    end++;
  }

  long end() {
    return end;
  }

  /** Adds up to {@code most} entries, from a number on. Returns the number to go on from. */
  long read(long from, int most, List<Entry> into) {
    for (Map.Entry<Long, PackedEntry> entry : byNumber.tailMap(from, true).entrySet()) {
      if (into.size() == most) {
        return entry.getKey();
      }
      into.add(entry.getValue().unpack(entry.getValue().stampNanos(), values));
    }
    return end;
  }

  /** Every sink has had the entries below {@code number}. */
  void deliveredBelow(long number) {
    var oldestFirst = forgotten.entrySet().iterator();
    while (oldestFirst.hasNext()) {
      Map.Entry<NodeId, Long> node = oldestFirst.next();
      if (node.getValue() >= number) {
        return;
      }
      byNumber.remove(node.getValue());
      numbers.remove(new Subject(Entry.Kind.NODE_STATE, node.getKey()));
      buffer.put(FORGOTTEN, node.getKey().toString(), null);
      oldestFirst.remove();
    }
  }
}
