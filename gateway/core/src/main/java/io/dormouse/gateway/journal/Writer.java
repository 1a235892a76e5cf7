package io.dormouse.gateway.journal;

import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The one thread that writes: it commits in groups, and does a little housekeeping in between. */
final class Writer implements Runnable {
  private static final Logger LOG = LoggerFactory.getLogger(Writer.class);
  private static final Duration IDLE = Duration.ofSeconds(2);
  private static final Duration RETRY = Duration.ofMillis(200);

  private final Database database;
  private final Buffer buffer;
  private final Names names;
  private final Housekeeper housekeeper;
  private boolean failedLast;
  private volatile @Nullable String failure;

  Writer(Outbox outbox, Names names, Housekeeper housekeeper) {
    this.database = outbox.database;
    this.buffer = outbox.buffer;
    this.names = names;
    this.housekeeper = housekeeper;
  }

  /** Why nothing can be written; null while all is well. */
  @Nullable String failure() {
    return failure;
  }

  @Override
  public void run() {
    try {
      // A first pass, so that the vitals are there and the reserve is laid in.
      boolean busy = true;
      for (int triesLeft = 2; triesLeft > 0; ) {
        boolean closing = buffer.isClosed();
        try {
          commit(buffer.awaitCommit(busy ? Duration.ZERO : IDLE));
          if (closing) {
            return;
          }
          busy = housekeeper.tidy();
          failedLast = false;
        } catch (RuntimeException e) {
          recover(e);
          triesLeft -= closing ? 1 : 0;
        }
      }
      LOG.error("The last entries could not be written to the journal: {}", failure);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } finally {
      buffer.close();
    }
  }

  private void commit(Buffer.@Nullable Commit commit) {
    JournalException damage = database.damage();
    if (damage != null) {
      throw damage;
    }
    if (commit == null) {
      return;
    }
    Sql sql = database.writer();
    long[] laneBytes = new long[Lane.ALL.size()];
    long[] stateBytes = {0};
    sql.transaction(
        () -> {
          names.save(sql);
          for (Lane lane : Lane.ALL) {
            laneBytes[lane.ordinal()] =
                new Log(sql, lane).append(commit.runs().get(lane.ordinal()));
          }
          stateBytes[0] = new StateTable(sql).append(commit.changes());
        });
    buffer.committed(commit);
    housekeeper.wrote(laneBytes, stateBytes[0]);
    if (failure != null) {
      LOG.info("The journal can be written again.");
      failure = null;
    }
  }

  private void recover(RuntimeException cause) throws InterruptedException {
    try {
      if (cause instanceof JournalException e && e.isCorruption()) {
        database.replace(e);
        housekeeper.takeStock();
      } else {
        housekeeper.makeRoomOnDisk();
      }
    } catch (RuntimeException e) {
      cause.addSuppressed(e);
    }
    // Once is no cause for alarm: the room just made usually settles it.
    buffer.retry(failedLast);
    if (failedLast) {
      if (failure == null) {
        LOG.error("Cannot write to {}: {}", database.file(), cause.toString());
      }
      failure = "cannot write to " + database.file() + ": " + cause.getMessage();
      housekeeper.shedFromMemory();
      Thread.sleep(RETRY.toMillis());
    }
    failedLast = true;
  }
}
