package io.dormouse.gateway.journal;

import io.dormouse.gateway.internal.running.Threads;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The one thread that writes: it commits in groups, and does a little housekeeping in between. */
final class JournalWriter implements Threads.Job {
  private static final Logger LOG = LoggerFactory.getLogger(JournalWriter.class);
  private static final Duration IDLE = Duration.ofSeconds(2);
  private static final Duration RETRY = Duration.ofMillis(200);
  private static final long TIDY_EVERY_NANOS = TimeUnit.SECONDS.toNanos(5);

  /** Without these maps, intact entries could not be read, dated or delivered. */
  private static final List<String> ESSENTIAL_MAPS =
      List.of(StateTable.NOTES, NameTable.MAP, SinkPlaces.MAP);

  private final Database database;
  private final WriteBuffer buffer;
  private final Housekeeper housekeeper;
  private final SmallCommitFile smallCommits;

  /** A second copy of the essential maps, with which each epoch's small commits begin. */
  private Commit essentials;

  /** Whether the database and the small commits together hold every commit so far. */
  private boolean diskIsWhole;

  private long tidyAtNanos = System.nanoTime();
  private int triesAtClosing = 3;
  private boolean failedLast;
  private volatile @Nullable String failure;

  JournalWriter(Database database, WriteBuffer buffer, Housekeeper housekeeper) {
    this.database = database;
    this.buffer = buffer;
    this.housekeeper = housekeeper;
    smallCommits = new SmallCommitFile(database.file());
    essentials = readEssentials(database.writer());
  }

  /** Why nothing can be written; null while all is well. */
  @Nullable String failure() {
    return failure;
  }

  /** Nothing leaves memory before it is in the database, so this may die and be run again. */
  @Override
  public void run() {
    while (true) {
      boolean closing = buffer.isClosed();
      if (closing && triesAtClosing-- <= 0) {
        LOG.error("The last entries could not be written to the journal: {}", failure);
        return;
      }
      try {
        commit(closing);
        if (closing) {
          return;
        }
        if (isTimeToTidy()) {
          database.write(this::tidy);
        }
        failedLast = false;
      } catch (JournalException e) {
        recover(e);
      } catch (InterruptedException e) {
        LOG.debug("Only closing the journal ends its thread", e);
      } catch (RuntimeException | Error e) {
        failed(e);
        throw e;
      }
    }
  }

  private boolean isTimeToTidy() {
    return System.nanoTime() - tidyAtNanos >= 0;
  }

  private void tidy() {
    boolean more = housekeeper.tidy();
    // A flood's commit can hold more than one filing takes, and queries read all that is unfiled.
    if (more && housekeeper.hasMoreToFile()) {
      more = housekeeper.tidy();
    }
    if (!more) {
      tidyAtNanos = System.nanoTime() + TIDY_EVERY_NANOS;
    }
  }

  private void commit(boolean closing) throws InterruptedException {
    WriteBuffer.Due due = buffer.awaitCommit(isTimeToTidy() ? Duration.ZERO : IDLE);
    if (due == null) {
      return;
    }
    if (diskIsWhole && !closing && smallCommits.append(due.news())) {
      database.checkSound();
      buffer.durable(due);
    } else {
      database.write(() -> store(due.all(), closing));
      buffer.stored(due);
      housekeeper.stored(due.all());
      diskIsWhole = true;
      tidyAtNanos = System.nanoTime();
    }
    if (failure != null) {
      LOG.info("The journal can be written again.");
      failure = null;
    }
  }

  /** Moves all that is in memory into the database. */
  private void store(Commit commit, boolean closing) {
    Sql sql = database.writer();
    Epoch epoch = smallCommits.nextEpoch(closing);
    sql.transaction(
        () -> {
          commit.writeTo(sql);
          epoch.writeTo(sql);
          database.markWal();
        });
    essentials = readEssentials(sql);
    smallCommits.restart(epoch, essentials, housekeeper.budget().smallCommitBytes());
  }

  private static Commit readEssentials(Sql sql) {
    StateChanges maps = new StateChanges();
    for (String map : ESSENTIAL_MAPS) {
      new StateTable(sql).load(map).forEach((key, value) -> maps.put(map, key, value));
    }
    return new Commit(
        Lane.ALL.stream()
            .map(lane -> new EntryRange(new EntryLog(sql, lane).end(), List.of()))
            .toList(),
        maps);
  }

  private void recover(JournalException cause) {
    try {
      if (cause.isCorruption()) {
        database.salvage(cause, new byte[0]);
        database.writer().transaction(() -> essentials.writeTo(database.writer()));
        housekeeper.takeStock();
      } else {
        housekeeper.releaseReserve();
        database.write(housekeeper::makeRoomOnDisk);
      }
    } catch (JournalException e) {
      housekeeper.releaseReserve();
      LOG.debug("Cannot recover yet", e);
    }
    failed(cause);
    if (failure != null) {
      LockSupport.parkNanos(RETRY.toNanos());
    }
  }

  /** Once is no cause for alarm: the room just made usually settles it. */
  private void failed(Throwable cause) {
    diskIsWhole = false;
    if (failedLast) {
      if (failure == null) {
        LOG.error("Cannot write to {}: {}", database.file(), cause.toString());
      }
      failure = "cannot write to " + database.file() + ": " + cause.getMessage();
    }
    buffer.retry(failedLast);
    if (failedLast) {
      housekeeper.shedFromMemory();
    }
    failedLast = true;
  }
}
