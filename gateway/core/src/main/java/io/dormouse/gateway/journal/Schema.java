package io.dormouse.gateway.journal;

import java.nio.file.Path;
import java.util.List;

/** The journal's tables, and the way to them from every earlier version. */
final class Schema {
  /** Script n takes a file from version n to version n + 1. Add to the list; change nothing. */
  private static final List<String> MIGRATIONS =
      List.of(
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
          """);

  static final int VERSION = MIGRATIONS.size();

  private Schema() {}

  static void migrate(Sql sql) {
    for (int version = (int) sql.number("PRAGMA user_version"); version < VERSION; version++) {
      String script = MIGRATIONS.get(version) + "PRAGMA user_version = " + (version + 1);
      sql.transaction(() -> sql.run(script));
    }
  }

  /** Throws if a newer Dormouse wrote the file. It only reads, so that the file stays as it is. */
  static void refuseNewer(Path file) {
    try (Sql sql = Sql.reading(file)) {
      long version = sql.number("PRAGMA user_version");
      if (version > VERSION) {
        throw new JournalException(
            ("%s is from a newer Dormouse (journal version %d; this one knows up to %d) and was"
                    + " left untouched. Upgrade, or choose another data-dir.")
                .formatted(file, version, VERSION),
            null);
      }
    }
  }
}
