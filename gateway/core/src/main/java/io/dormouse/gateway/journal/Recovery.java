package io.dormouse.gateway.journal;

import io.dormouse.gateway.journal.SmallCommitFile.Content;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * What the last run has left in a data directory. It holds the database and the small commits
 * against each other, and says where something that was on disk is gone.
 */
final class Recovery {
  /** Ends the name of a finished salvage that has yet to take the database's place. */
  static final String SALVAGED = "-salvaged";

  private final Path file;
  private final byte[] smallCommits;

  Recovery(Path file) {
    this.file = file;
    smallCommits = SmallCommitFile.read(file);
  }

  byte[] smallCommits() {
    return smallCommits;
  }

  /** Whether no journal has ever been here. */
  boolean isFirstRun() {
    return Stream.of(
            file.getFileName().toString(),
            file.getFileName() + "-wal",
            SmallCommitFile.FILE_NAME,
            DiskSpace.RESERVE_NAME)
        .noneMatch(name -> Files.exists(file.resolveSibling(name)));
  }

  /**
   * Throws if the database needs a salvage, or is from a newer Dormouse. It only reads, since a
   * writer would discard the part of a write-ahead log that SQLite cannot use.
   */
  void inspect() {
    if (Files.exists(DurableFiles.sibling(file, SALVAGED))) {
      throw JournalException.corrupt("the last run stopped during its salvage");
    }
    if (file.toFile().length() < Database.PAGE_BYTES) {
      throw JournalException.corrupt(
          file.getFileName() + (Files.exists(file) ? " was cut short" : " is missing"));
    }
    boolean hasWal = DurableFiles.sibling(file, "-wal").toFile().length() > 0;
    try (DatabasePages pages = new DatabasePages(file);
        Sql sql = Sql.reading(file)) {
      // First the tables, or garbage in the header would pass for a version.
      sql.number("SELECT count(*) FROM sqlite_schema");
      long version = Migrations.version(sql);
      if (version > Migrations.VERSION) {
        throw new JournalException(
            ("%s is from a newer Dormouse (journal version %d; this one knows up to %d) and was"
                    + " left untouched. Upgrade, or choose another data-dir.")
                .formatted(file, version, Migrations.VERSION),
            null);
      }
      if (version < 1) {
        throw JournalException.corrupt(file.getFileName() + " has no version");
      }
      if (sql.number("PRAGMA application_id") > pages.applicationId() + 1L) {
        throw JournalException.corrupt("it is older than its write-ahead log");
      }
      if (hasWal && isForeign(version == 1 ? Epoch.NONE : Epoch.of(sql))) {
        throw JournalException.corrupt("it lacks commits that were on disk");
      }
    } catch (IOException e) {
      throw new JournalException(e.toString(), e);
    } catch (JournalException e) {
      throw e.isAboutTheTables() ? JournalException.corrupt(String.valueOf(e.getMessage())) : e;
    }
  }

  /** Puts the small commits into the database. Returns what is amiss with them, if anything. */
  Optional<String> replay(Sql sql) {
    Epoch epoch = Epoch.of(sql);
    Content content = SmallCommitFile.parse(smallCommits, epoch.current());
    boolean foreign = isForeign(epoch);
    if (foreign ? followOn(content.commits(), sql) : content.epoch() == epoch.current()) {
      sql.transaction(() -> content.commits().forEach(commit -> commit.writeTo(sql)));
    }
    if (foreign) {
      return Optional.of("journal.db lacks commits that were on disk, as an older copy would");
    }
    boolean expected =
        epoch.needsFile() || Files.exists(file.resolveSibling(SmallCommitFile.FILE_NAME));
    // What a torn write left of the epoch before is in the database already.
    boolean damaged = content.damaged() && content.epoch() != epoch.previous();
    return damaged || (content.unreadable() && expected && !epoch.equals(Epoch.NONE))
        ? Optional.of(
            SmallCommitFile.FILE_NAME
                + " was damaged or missing, and may have held the last minutes")
        : Optional.empty();
  }

  /** Whether the small commits belong to another state of the database than this. */
  private boolean isForeign(Epoch epoch) {
    long found = SmallCommitFile.epochOf(smallCommits, epoch.current());
    return found != epoch.current() && found != epoch.previous() && found != SmallCommitFile.BLANK;
  }

  /** Whether commits are newer than all of a database, and call things by the same names. */
  private static boolean followOn(List<Commit> commits, Sql sql) {
    if (commits.isEmpty()) {
      return false;
    }
    Commit first = commits.get(0);
    return Lane.ALL.stream()
            .allMatch(lane -> first.range(lane).first() >= new EntryLog(sql, lane).end())
        && first
            .changes()
            .of(NameTable.MAP)
            .entrySet()
            .containsAll(new StateTable(sql).load(NameTable.MAP).entrySet());
  }
}
