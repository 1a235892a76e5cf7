package io.dormouse.gateway.journal;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/**
 * A lane on disk. A row holds as many entries as fill a page, so that it costs little time to write
 * and damage to a page takes nothing on other pages with it.
 */
final class EntryLog {
  /** Per lane, the number after that of the newest entry ever stored. */
  private static final String ENDS = "journal.ends";

  /** A longer block would make SQLite spill its row onto a second page. */
  private static final int BLOCK_BYTES = Database.PAGE_BYTES - 48;

  private final Sql sql;
  private final Lane lane;
  private final String table;

  /** The entries numbered from {@code first} up to, but not including, {@code end}. */
  record Span(long first, long end) {
    boolean isEmpty() {
      return end <= first;
    }
  }

  EntryLog(Sql sql, Lane lane) {
    this.sql = sql;
    this.lane = lane;
    this.table = lane.table();
  }

  /** Passes over what it has had already, since a commit that reported a failure may have held. */
  void append(EntryRange range) {
    long end = end();
    if (range.end() <= end) {
      return;
    }
    EntryRange news = range.slice(end, Long.MAX_VALUE);
    List<PackedEntry> entries = new ArrayList<>();
    sql.forEach(
        "SELECT first, body FROM (SELECT * FROM "
            + table
            + " ORDER BY first DESC LIMIT 1) WHERE first + count = ? AND length(body) < ?",
        newest -> entries.addAll(PackedEntry.split(newest.getBytes(2), newest.getLong(1))),
        news.first(),
        BLOCK_BYTES);
    long first = news.first() - entries.size();
    entries.addAll(news.entries());
    Bytes block = new Bytes();
    for (int from = 0, to = 0; from < entries.size(); from = to) {
      do {
        entries.get(to++).addTo(block);
      } while (to < entries.size() && block.size() + entries.get(to).length() < BLOCK_BYTES);
      sql.update(
          "INSERT OR REPLACE INTO " + table + " VALUES (?, ?, ?)",
          first + from,
          to - from,
          block.takeChecked(first + from));
    }
    new StateTable(sql).put(ENDS, lane.name(), Long.toString(range.end()));
  }

  /** Shows the entries from {@code from} on, a row at a time, while the reader wants more. */
  void scan(long from, Predicate<EntryRange> reader) {
    sql.query(
        "SELECT first, body" + rowsFrom() + " ORDER BY first",
        row -> {
          EntryRange range =
              new EntryRange(row.getLong(1), PackedEntry.split(row.getBytes(2), row.getLong(1)))
                  .slice(from, Long.MAX_VALUE);
          return range.entries().isEmpty() || reader.test(range);
        },
        from);
  }

  /** Up to {@code most} entries without a gap, from the first there is at or after {@code from}. */
  EntryRange read(long from, long most) {
    List<PackedEntry> entries = new ArrayList<>();
    long[] first = {Long.MAX_VALUE};
    sql.transaction(
        () -> {
          scan(
              from,
              range -> {
                if (entries.isEmpty()) {
                  first[0] = range.first();
                } else if (range.first() != first[0] + entries.size()) {
                  return false;
                }
                entries.addAll(range.slice(from, most - entries.size()).entries());
                return entries.size() < most;
              });
          // A damaged tree can lead a search past rows that are there. This looks at every row.
          String missed =
              "SELECT count(*) FROM " + table + " WHERE first + count > ? AND +first < ?";
          if (first[0] > from && sql.number(missed, from, first[0]) > 0) {
            throw JournalException.corrupt("the rows of " + table + " are out of order");
          }
        });
    return new EntryRange(first[0], entries);
  }

  /** The number after that of the newest entry, even if that has been deleted or lost. */
  long end() {
    return Math.max(
        new StateTable(sql).number(ENDS, lane.name()),
        sql.number("SELECT first + count FROM " + table + " ORDER BY first DESC LIMIT 1"));
  }

  long bytesFrom(long from) {
    return sql.number("SELECT sum(length(body))" + rowsFrom() + " AND first + count > ?1", from);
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

  /** The rows from the one that holds the entry whose number is the first argument. */
  private String rowsFrom() {
    return " FROM %1$s WHERE first >= coalesce((SELECT max(first) FROM %1$s WHERE first <= ?1), 0)"
        .formatted(table);
  }
}
