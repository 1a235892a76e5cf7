package io.dormouse.gateway.journal;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Rescues the readable rows of a corrupt journal. */
final class Salvage {
  private static final Logger LOG = LoggerFactory.getLogger(Salvage.class);

  /** The tables, most precious first in case the disk fills, each with what its rows sort by. */
  private static final List<List<String>> TABLES =
      List.of(
          List.of("name", "id"),
          List.of("state", "map", "key"),
          List.of("state_log", "id"),
          List.of("urgent_log", "first"),
          List.of("telemetry_log", "first"),
          List.of("filed", "lane"),
          List.of("segment", "id"),
          List.of("chunk", "id"));

  private Salvage() {}

  /** Renames a journal, with its write-ahead log, to a name that is not taken. */
  static Path moveAside(Path file) {
    Path kept = sibling(file, ".corrupt-1");
    for (int n = 2; Files.exists(kept); n++) {
      kept = sibling(file, ".corrupt-" + n);
    }
    try {
      if (Files.exists(sibling(file, "-wal"))) {
        Files.move(sibling(file, "-wal"), sibling(kept, "-wal"));
      }
      Files.deleteIfExists(sibling(file, "-shm"));
      return Files.move(file, kept);
    } catch (IOException e) {
      throw new JournalException("cannot set the corrupt " + file + " aside: " + e, e);
    }
  }

  /** Reads each table from both ends, as far as the damage. */
  static void copy(Path corrupt, Sql to) {
    List<String> damaged = new ArrayList<>();
    try (Sql from = Sql.salvaging(corrupt)) {
      for (List<String> table : TABLES) {
        if (!copy(from, to, table, " ASC")) {
          copy(from, to, table, " DESC");
          damaged.add(table.get(0));
        }
      }
      LOG.warn("Salvaged the journal. Tables that could not be read to the end: {}", damaged);
    }
  }

  private static boolean copy(Sql from, Sql to, List<String> table, String direction) {
    String name = table.get(0);
    String order = String.join(direction + ", ", table.subList(1, table.size())) + direction;
    boolean[] whole = {true};
    to.transaction(
        () -> {
          try {

            from.query(
                "SELECT * FROM " + name + " ORDER BY " + order, row -> copyRow(row, name, to));
          } catch (JournalException e) {
            LOG.debug("Cannot read on in the table {}", name, e);
            whole[0] = false;
          }
        });
    return whole[0];
  }

  private static boolean copyRow(ResultSet row, String table, Sql to) throws SQLException {
    Object[] values = new Object[row.getMetaData().getColumnCount()];
    for (int i = 0; i < values.length; i++) {
      values[i] = row.getObject(i + 1);
      boolean block = row.getMetaData().getColumnName(i + 1).equals("body");
      if (block && !(values[i] instanceof byte[] body && Bytes.isIntact(body))) {
        return true;
      }
    }
    to.update(
        "INSERT OR IGNORE INTO " + table + " VALUES (?" + ", ?".repeat(values.length - 1) + ")",
        values);
    return true;
  }

  private static Path sibling(Path file, String suffix) {
    return file.resolveSibling(file.getFileName() + suffix);
  }
}
