package io.dormouse.gateway.journal;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/**
 * What reaches the disk together.
 *
 * @param ranges one for each lane; an empty one still says how far the lane has got
 */
record Commit(List<EntryRange> ranges, StateChanges changes) {
  static Commit unpack(ByteBuffer from) {
    List<EntryRange> ranges = new ArrayList<>();
    while (ranges.size() < Lane.ALL.size()) {
      ranges.add(new EntryRange(from.getLong(), PackedEntry.split(Bytes.sized(from), 0)));
    }
    return new Commit(ranges, StateChanges.unpack(Bytes.sized(from)));
  }

  byte[] pack() {
    Bytes to = new Bytes();
    for (EntryRange range : ranges) {
      Bytes block = new Bytes();
      range.entries().forEach(entry -> entry.addTo(block));
      to.putLong(range.first()).putSized(block.takeChecked(0));
    }
    return to.putSized(changes.pack()).take();
  }

  EntryRange range(Lane lane) {
    return ranges.get(lane.ordinal());
  }

  boolean isEmpty() {
    return changes.isEmpty() && entryBytes() == 0;
  }

  long entryBytes() {
    return ranges.stream().mapToLong(EntryRange::bytes).sum();
  }

  /** Within a transaction. Doing it again changes nothing. */
  void writeTo(Sql sql) {
    Lane.ALL.forEach(lane -> new EntryLog(sql, lane).append(range(lane)));
    new StateTable(sql).write(changes);
  }
}
