package io.dormouse.gateway.journal;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/**
 * A lane on disk. A row holds all that one commit added, so a commit touches about one page however
 * many nodes have spoken, and there is no index to keep up.
 */
final class Log {
  private static final int BLOCK_BYTES = 32 * 1024;
  private static final int ROW_BYTES = 16;

  private final Sql sql;
  private final String table;

  Log(Sql sql, Lane lane) {
    this.sql = sql;
    this.table = lane.table();
  }

  /** Returns about how many bytes it took. */
  long append(Run run) {
    Bytes block = new Bytes();
    long bytes = 0;
    long first = run.first();
    long next = first;
    for (Packed entry : run.entries()) {
      entry.addTo(block);
      if (++next == run.end() || block.size() >= BLOCK_BYTES) {
        bytes += block.size() + ROW_BYTES;
        // Replacing, since a commit that reported a failure may have happened all the same.
        sql.update(
            "INSERT OR REPLACE INTO " + table + " VALUES (?, ?, ?)",
            first,
            next - first,
            block.takeChecked());
        first = next;
      }
    }
    return bytes;
  }

  /** Shows the entries from {@code from} on, a row at a time, while the reader wants more. */
  void scan(long from, Predicate<Run> reader) {
    sql.query(
        "SELECT first, body FROM %1$s WHERE first >= coalesce((SELECT max(first) FROM %1$s WHERE first <= ?), 0) ORDER BY first"
            .formatted(table),
        row -> {
          Run run =
              new Run(row.getLong(1), Packed.split(row.getBytes(2))).slice(from, Long.MAX_VALUE);
          return run.entries().isEmpty() || reader.test(run);
        },
        from);
  }

  /** Up to {@code most} entries without a gap, from the first there is at or after {@code from}. */
  Run read(long from, long most) {
    List<Packed> entries = new ArrayList<>();
    long[] first = {from};
    scan(
        from,
        run -> {
          if (entries.isEmpty()) {
            first[0] = run.first();
          } else if (run.first() != first[0] + entries.size()) {
            return false;
          }
          entries.addAll(run.slice(from, most - entries.size()).entries());
          return entries.size() < most;
        });
    return new Run(first[0], entries);
  }

  /** The number after that of the newest entry; 0 for an empty log. */
  long end() {
    return sql.number("SELECT first + count FROM " + table + " ORDER BY first DESC LIMIT 1");
  }

  long bytesFrom(long from) {
    return sql.number(
        "SELECT sum(length(body) + ?) FROM " + table + " WHERE first + count > ? AND first >= ?",
        ROW_BYTES,
        from,
        from - BLOCK_BYTES);
  }

  /** The entries numbered from {@code first} up to, but not including, {@code end}. */
  record Span(long first, long end) {
    boolean isEmpty() {
      return end <= first;
    }
  }

  /** Deletes about {@code bytes} of the oldest rows that lie wholly below {@code bound}. */
  Span trim(long bound, long bytes) {
    long first = sql.number("SELECT min(first) FROM " + table);
    long[] endAndBytes = {first, 0};
    sql.query(
        "SELECT first + count, length(body) FROM " + table + " ORDER BY first",
        row -> {
          if (row.getLong(1) > bound) {
            return false;
          }
          endAndBytes[0] = row.getLong(1);
          endAndBytes[1] += row.getLong(2);
          return endAndBytes[1] < bytes;
        });
    Span trimmed = new Span(first, endAndBytes[0]);
    if (!trimmed.isEmpty()) {
      sql.update("DELETE FROM " + table + " WHERE first < ?", trimmed.end());
    }
    return trimmed;
  }
}
