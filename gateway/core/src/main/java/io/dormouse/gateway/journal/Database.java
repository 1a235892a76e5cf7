package io.dormouse.gateway.journal;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The journal's file in a data directory that no other gateway may use, and its connections. */
final class Database implements AutoCloseable {
  static final String FILE_NAME = "journal.db";

  /** Half the usual size, because every commit rewrites a few whole pages. */
  static final int PAGE_BYTES = 2048;

  private static final Logger LOG = LoggerFactory.getLogger(Database.class);

  private final Path file;
  private final FileChannel lock;
  private final Sql writer;
  private final Sql forSinks;
  private final Sql forQueries;
  private @Nullable DatabasePages pages;
  private volatile @Nullable JournalException damage;
  private volatile @Nullable String loss;
  private volatile boolean closed;

  private Database(Path file, FileChannel lock) {
    this.file = file;
    this.lock = lock;
    writer =
        Sql.writing(
            file,
            "journal_mode = WAL",
            "synchronous = FULL",
            "temp_store = MEMORY",
            "cache_size = -1024");
    forSinks = Sql.reading(file);
    forQueries = Sql.reading(file);
  }

  static Database lock(Path directory) {
    try {
      FileChannel channel =
          FileChannel.open(
              Files.createDirectories(directory).resolve("journal.lock"),
              StandardOpenOption.CREATE,
              StandardOpenOption.WRITE);
      if (!tryLock(channel)) {
        channel.close();
        throw new JournalException(
            "another gateway is using the data directory "
                + directory
                + ". Stop it, or give this one its own data-dir.",
            null);
      }
      return new Database(directory.resolve(FILE_NAME), channel);
    } catch (IOException e) {
      throw new JournalException("cannot write to the data directory " + directory + ": " + e, e);
    }
  }

  /**
   * Brings the file up to date and loads from it. A corrupt file is salvaged; a full disk gets the
   * reserve.
   */
  <T> T open(Supplier<T> load) {
    Recovery recovery = new Recovery(file);
    try {
      return recover(recovery, load);
    } catch (JournalException e) {
      if (e.getCause() == null) {
        throw e;
      }
      closeConnections();
      new DiskSpace(file).releaseReserve();
      try {
        return recover(recovery, load);
      } catch (JournalException again) {
        throw new JournalException(
            "cannot open " + file + "; is the disk full or read-only? " + again.getMessage(),
            again);
      }
    }
  }

  Path file() {
    return file;
  }

  /** For the writing thread alone. */
  Sql writer() {
    return writer;
  }

  <T> T readForSink(Function<Sql, T> work) {
    return read(forSinks, work);
  }

  /** On a connection of its own, so that a long query holds up no sink. */
  <T> T readForQuery(Function<Sql, T> work) {
    return read(forQueries, work);
  }

  /** For the writing thread: throws if a reader has met damage, or a file is not in its place. */
  void checkSound() {
    JournalException found = damage;
    if (found != null) {
      throw found;
    }
    pages().checkInPlace();
  }

  /** Does work that changes the files, and throws unless they were sound before and after. */
  void write(Runnable work) {
    checkSound();
    try {
      work.run();
    } finally {
      pages().noteLengths();
    }
    checkSound();
  }

  /**
   * Within a transaction. SQLite would apply a write-ahead log to any file, so the log is made to
   * say which state of the file it follows: a spare field of the header counts the checkpoints.
   */
  void markWal() {
    writer.run("PRAGMA application_id = " + (pages().applicationId() + 1));
  }

  /** What was found damaged or missing during this run; null if nothing was. */
  @Nullable String loss() {
    return loss;
  }

  /** Keeps a corrupt file under another name, and goes on with all that can be read from it. */
  void salvage(JournalException cause, byte[] smallCommits) {
    damage = cause;
    Path kept = rebuild(smallCommits);
    damage = null;
    report(
        "the journal was corrupt (%s), and what was left of it was salvaged%s"
            .formatted(
                cause.getMessage(), Files.exists(kept) ? "; the old file is kept as " + kept : ""));
  }

  @Override
  public void close() {
    closed = true;
    try (lock) {
      closeConnections();
      releasePages();
    } catch (IOException | JournalException e) {
      LOG.warn("Could not close {}: {}", file, e.getMessage());
    }
  }

  private <T> T recover(Recovery recovery, Supplier<T> load) {
    try {
      if (recovery.isFirstRun()) {
        rebuild(recovery.smallCommits());
      }
      recovery.inspect();
      Migrations.migrate(writer, recovery.smallCommits());
      return replayAndLoad(recovery, load);
    } catch (JournalException e) {
      if (!e.isCorruption()) {
        throw e;
      }
      salvage(e, recovery.smallCommits());
      return replayAndLoad(recovery, load);
    }
  }

  private <T> T replayAndLoad(Recovery recovery, Supplier<T> load) {
    Optional<String> amiss = recovery.replay(writer);
    pages().noteLengths();
    if (amiss.isPresent()) {
      try {
        DurableFiles.moveAside(file.resolveSibling(SmallCommitFile.FILE_NAME));
      } catch (IOException e) {
        LOG.warn("Cannot keep the old {}: {}", SmallCommitFile.FILE_NAME, e.toString());
      }
      report(amiss.get());
    }
    return load.get();
  }

  /** The old file stays in its place until the new one is whole. Returns where it went then. */
  private Path rebuild(byte[] smallCommits) {
    synchronized (forSinks) {
      synchronized (forQueries) {
        try {
          DatabasePages old = pages();
          closeConnections();
          Path salvaged = DurableFiles.sibling(file, Recovery.SALVAGED);
          if (!Files.exists(salvaged)) {
            Path unfinished = DurableFiles.sibling(file, "-new");
            Salvage.copy(old, unfinished, smallCommits);
            DurableFiles.putInPlace(unfinished, salvaged);
          }
          releasePages();
          Path kept = DurableFiles.moveAside(file);
          DurableFiles.putInPlace(salvaged, file);
          // This opens the write-ahead log, which must be there to be watched.
          Migrations.version(writer);
          return kept;
        } catch (IOException e) {
          throw new JournalException(e.toString(), e);
        }
      }
    }
  }

  private void report(String problem) {
    LOG.error("In {}, {}.", file.getParent(), problem);
    loss = requireNonNullElse(loss, problem);
  }

  private DatabasePages pages() {
    try {
      pages = pages == null ? new DatabasePages(file) : pages;
      return pages;
    } catch (IOException e) {
      throw new JournalException(e.toString(), e);
    }
  }

  private void releasePages() throws IOException {
    DatabasePages held = pages;
    pages = null;
    if (held != null) {
      held.close();
    }
  }

  private <T> T read(Sql sql, Function<Sql, T> work) {
    synchronized (sql) {
      if (closed) {
        throw new JournalException("the journal is closed", null);
      }
      try {
        return work.apply(sql);
      } catch (JournalException e) {
        if (e.isCorruption()) {
          damage = e;
        }
        throw e;
      }
    }
  }

  private void closeConnections() {
    synchronized (forSinks) {
      forSinks.close();
    }
    synchronized (forQueries) {
      forQueries.close();
    }
    writer.close();
  }

  private static boolean tryLock(FileChannel channel) throws IOException {
    try {
      return channel.tryLock() != null;
    } catch (OverlappingFileLockException heldByThisProcess) {
      return false;
    }
  }
}
