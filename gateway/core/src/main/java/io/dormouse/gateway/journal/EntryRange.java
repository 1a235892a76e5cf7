package io.dormouse.gateway.journal;

import java.util.List;

/** Entries that follow each other in a lane, from the number {@code first} on. */
record EntryRange(long first, List<PackedEntry> entries) {
  long end() {
    return first + entries.size();
  }

  long bytes() {
    long bytes = 0;
    for (PackedEntry entry : entries) {
      bytes += entry.length() + 1;
    }
    return bytes;
  }

  /** At most {@code most} entries, from the number {@code from} on. */
  EntryRange slice(long from, long most) {
    long start = Math.min(Math.max(from, first), end());
    int skipped = (int) (start - first);
    return new EntryRange(
        start, entries.subList(skipped, skipped + (int) Math.min(most, end() - start)));
  }
}
