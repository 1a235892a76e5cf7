package io.dormouse.gateway.journal;

import io.dormouse.gateway.journal.HistorySegments.Segment;
import java.nio.ByteBuffer;

/** The journal's tables, and the way to them from every earlier version. */
final class Migrations {
  static final int VERSION = 2;

  private static final String TO_VERSION_1 =
      """
      CREATE TABLE name (id INTEGER PRIMARY KEY, text TEXT NOT NULL);
      CREATE TABLE state (map TEXT, key TEXT, value TEXT NOT NULL, PRIMARY KEY (map, key))
        WITHOUT ROWID;
      CREATE TABLE state_log (id INTEGER PRIMARY KEY, body BLOB NOT NULL);
      CREATE TABLE urgent_log
        (first INTEGER PRIMARY KEY, count INTEGER NOT NULL, body BLOB NOT NULL);
      CREATE TABLE telemetry_log
        (first INTEGER PRIMARY KEY, count INTEGER NOT NULL, body BLOB NOT NULL);
      CREATE TABLE filed (lane INTEGER PRIMARY KEY, up_to INTEGER NOT NULL);
      CREATE TABLE segment (id INTEGER PRIMARY KEY, lane INTEGER NOT NULL,
        first INTEGER NOT NULL, oldest_ns INTEGER NOT NULL, newest_ns INTEGER NOT NULL,
        bytes INTEGER NOT NULL, thinned INTEGER NOT NULL);
      CREATE TABLE chunk (id INTEGER PRIMARY KEY, body BLOB NOT NULL);
      PRAGMA user_version = 1;
      """;

  private Migrations() {}

  /** Makes the first version's tables in an empty file. */
  static void createVersion1(Sql sql) {
    sql.transaction(() -> sql.run(TO_VERSION_1));
  }

  /**
   * @param smallCommits the content of the {@link SmallCommitFile} that belongs to the database
   */
  static void migrate(Sql sql, byte[] smallCommits) {
    if (version(sql) == 1) {
      sql.transaction(() -> toVersion2(sql, smallCommits));
    }
  }

  static long version(Sql sql) {
    return sql.number("PRAGMA user_version");
  }

  /** The log of state goes, and all that had no checksum moves into the state, which gets one. */
  private static void toVersion2(Sql sql, byte[] smallCommits) {
    sql.run(
        """
        ALTER TABLE state RENAME TO unchecked;
        CREATE TABLE state (map TEXT, key TEXT, value TEXT NOT NULL, checksum INTEGER NOT NULL,
          PRIMARY KEY (map, key)) WITHOUT ROWID;
        """);
    StateTable state = new StateTable(sql);
    sql.forEach(
        """
        SELECT * FROM unchecked
        UNION ALL SELECT 'journal.names', id, text FROM name
        UNION ALL SELECT 'journal.filed', lane, up_to FROM filed
        """,
        row -> state.insert(row.getString(1), row.getString(2), row.getString(3)));
    sql.forEach(
        "SELECT body FROM state_log ORDER BY id",
        row -> state.write(StateChanges.unpack(row.getBytes(1))));
    sql.forEach(
        """
        SELECT concat_ws(' ', id, lane, first,
          coalesce(lead(first) OVER (PARTITION BY lane ORDER BY id), up_to, first),
          oldest_ns, newest_ns, bytes, thinned)
        FROM segment LEFT JOIN filed USING (lane) WHERE lane IN (0, 1)
        """,
        row -> new HistorySegments(sql).describe(Segment.parse(row.getString(1))));
    replayVersion1(ByteBuffer.wrap(smallCommits), state.number(StateTable.NOTES, "epoch"), sql);
    state.put(StateTable.NOTES, "epoch", null);
    sql.run(
        """
        PRAGMA secure_delete = ON;
        DROP TABLE unchecked; DROP TABLE state_log; DROP TABLE name; DROP TABLE filed;
        DROP TABLE segment;
        PRAGMA secure_delete = OFF;
        PRAGMA user_version = 2;
        """);
  }

  /** Each commit stood behind its length and epoch. The first that is torn or stale ends them. */
  private static void replayVersion1(ByteBuffer rest, long epoch, Sql sql) {
    while (rest.remaining() > Integer.BYTES) {
      int length = rest.getInt();
      byte[] record = new byte[length < 0 || length > rest.remaining() ? 0 : length];
      rest.get(record);
      ByteBuffer commit = ByteBuffer.wrap(record);
      if (length < Long.BYTES || !Bytes.isIntact(record, 0) || commit.getLong() != epoch) {
        return;
      }
      Commit.unpack(commit).writeTo(sql);
    }
  }
}
