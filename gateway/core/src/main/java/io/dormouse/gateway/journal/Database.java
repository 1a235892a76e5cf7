package io.dormouse.gateway.journal;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.sql.SQLException;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The journal's file in a data directory that no other gateway may use, and its connections. */
final class Database implements AutoCloseable {
  static final String FILE_NAME = "journal.db";

  private static final Logger LOG = LoggerFactory.getLogger(Database.class);

  /** Half the usual size, because every commit rewrites a few whole pages. */
  static final int PAGE_BYTES = 2048;

  private final Path file;
  private final FileChannel lock;
  private final Sql writer;
  private final Sql forSinks;
  private final Sql forQueries;
  private volatile @Nullable JournalException damage;
  private volatile @Nullable Path setAside;
  private volatile boolean closed;

  private Database(Path file, FileChannel lock) {
    this.file = file;
    this.lock = lock;
    writer =
        Sql.writing(
            file,
            "page_size = " + PAGE_BYTES,
            "auto_vacuum = INCREMENTAL",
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
  <T> T open(Function<Sql, T> load) {
    try {
      return prepareAndLoad(load);
    } catch (JournalException e) {
      if (e.isCorruption()) {
        replace(e);
        return load.apply(writer);
      }
      if (!(e.getCause() instanceof SQLException)) {
        throw e;
      }
      closeConnections();
      new Disk(file).releaseReserve();
      try {
        return prepareAndLoad(load);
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

  /** Corruption that a reader has met, for the writing thread to deal with. */
  @Nullable JournalException damage() {
    return damage;
  }

  /** Where a corrupt file was put during this run. */
  @Nullable Path setAside() {
    return setAside;
  }

  /** Keeps a corrupt file under another name, and goes on with all that can be read from it. */
  void replace(JournalException cause) {
    synchronized (forSinks) {
      synchronized (forQueries) {
        closeConnections();
        Path kept = Salvage.moveAside(file);
        setAside = kept;
        damage = null;
        LOG.error(
            "The journal is corrupt ({}). It is kept as {}; salvaging what can be read.",
            cause.getMessage(),
            kept);
        Schema.migrate(writer);
        Salvage.copy(kept, writer);
      }
    }
  }

  @Override
  public void close() {
    closed = true;
    try (lock) {
      closeConnections();
    } catch (IOException | JournalException e) {
      LOG.warn("Could not close {}: {}", file, e.getMessage());
    }
  }

  private <T> T prepareAndLoad(Function<Sql, T> load) {
    if (Files.exists(file)) {
      Schema.refuseNewer(file);
    }
    Schema.migrate(writer);
    return load.apply(writer);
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
