package io.dormouse.gateway.journal;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;

/** Checks every row, a part at a time, so that damage is found before its rows are needed. */
final class Scrubber {
  private static final List<String> TABLES =
      List.of(Lane.URGENT.table(), Lane.TELEMETRY.table(), "chunk");

  private final Sql sql;
  private int table;
  private long nextId;
  private long leftBytes;

  Scrubber(Sql sql) {
    this.sql = sql;
  }

  /** Reads on for about so many bytes. Returns true at the end, and starts again after that. */
  boolean checkNext(long bytes) {
    leftBytes = bytes;
    for (; table < TABLES.size(); table++, nextId = 0) {
      sql.query(
          "SELECT rowid, body FROM " + TABLES.get(table) + " WHERE rowid >= ?",
          this::check,
          nextId);
      if (leftBytes <= 0) {
        return false;
      }
    }
    new StateTable(sql).verify();
    table = 0;
    return true;
  }

  private boolean check(ResultSet row) throws SQLException {
    long id = row.getLong(1);
    leftBytes -= Bytes.checked(row.getBytes(2), id).remaining();
    if (id < nextId) {
      throw JournalException.corrupt("the rows of " + TABLES.get(table) + " are out of order");
    }
    nextId = id + 1;
    return leftBytes > 0;
  }
}
