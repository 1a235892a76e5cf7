package io.dormouse.gateway.journal;

import io.dormouse.gateway.journal.DatabasePages.Row;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * Builds a new database from every intact row of a damaged one. A row's table is told by the types
 * of its columns, so no other page is needed to find it.
 */
final class Salvage {
  /** Entries are left behind rather than fill the disk so far that nothing could be written. */
  private static final long SPARE_BYTES = 1 << 20;

  /** The tables of version 1 whose rows had no checksum. */
  private static final Map<String, String> UNCHECKED =
      Map.of("ttt", "state", "nt", "name", "ni", "filed", "niiiiii", "segment");

  private final DatabasePages from;
  private final Sql to;
  private final File disk;
  private boolean isVersion2;

  private Salvage(DatabasePages from, Sql to, File disk) {
    this.from = from;
    this.to = to;
    this.disk = disk;
  }

  /** Copies the most precious rows first, in case the disk fills. */
  static void copy(DatabasePages from, Path target, byte[] smallCommits) throws IOException {
    Files.deleteIfExists(target);
    try (Sql to =
        Sql.writing(
            target,
            "page_size = " + Database.PAGE_BYTES,
            "auto_vacuum = INCREMENTAL",
            "journal_mode = MEMORY",
            "synchronous = OFF",
            "cache_size = -256")) {
      Salvage salvage = new Salvage(from, to, target.toFile());
      Migrations.createVersion1(to);
      from.forEachRow(row -> salvage.isVersion2 |= isState(row));
      if (!salvage.isVersion2) {
        salvage.pass(salvage::copyVersion1);
      }
      Migrations.migrate(to, smallCommits);
      salvage.pass(salvage::copyState);
      salvage.pass(salvage::copyEntries);
      salvage.pass(salvage::copyHistory);
      to.transaction(new HistorySegments(to)::mend);
      to.run("PRAGMA journal_mode = WAL");
    }
  }

  private void pass(Consumer<Row> copier) throws IOException {
    to.update("BEGIN");
    from.forEachRow(copier);
    to.update("COMMIT");
  }

  private void copyVersion1(Row row) {
    String table =
        isBlock(row, "nb") && !HistorySegments.isChunk(row.id())
            ? "state_log"
            : UNCHECKED.get(row.types());
    if (table != null && !from.isFree(row.page())) {
      insert(table, row, "NOTHING");
    }
  }

  private void copyState(Row row) {
    if (isState(row)) {
      insert("state", row, "NOTHING");
    }
  }

  private void copyEntries(Row row) {
    if (isBlock(row, "nib") && disk.getUsableSpace() > SPARE_BYTES) {
      byte[] block = (byte[]) row.values().get(1);
      List<PackedEntry> entries = PackedEntry.split(block, row.id());
      // A free page may hold the same row from before it was filled up.
      insert(
          entries.get(0).lane().table(),
          new Row(row.page(), row.id(), row.types(), List.of(entries.size(), block)),
          "UPDATE SET count = excluded.count, body = excluded.body WHERE excluded.count > count");
    }
  }

  private void copyHistory(Row row) {
    if (isBlock(row, "nb")
        && HistorySegments.isChunk(row.id())
        && disk.getUsableSpace() > SPARE_BYTES) {
      insert("chunk", row, "NOTHING");
    }
  }

  private void insert(String table, Row row, String onConflict) {
    List<Object> values = new ArrayList<>(row.values());
    if (row.types().startsWith("n")) {
      values.add(0, row.id());
    }
    to.update(
        "INSERT INTO "
            + table
            + " VALUES (?"
            + ", ?".repeat(values.size() - 1)
            + ") ON CONFLICT DO "
            + onConflict,
        values.toArray());
  }

  private static boolean isState(Row row) {
    List<Object> values = row.values();
    return row.types().equals("ttti")
        && StateTable.checksum(
                (String) values.get(0), (String) values.get(1), (String) values.get(2))
            == (Long) values.get(3);
  }

  private static boolean isBlock(Row row, String types) {
    return row.types().equals(types)
        && Bytes.isIntact((byte[]) row.values().get(row.values().size() - 1), row.id());
  }
}
