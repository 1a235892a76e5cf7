package io.dormouse.gateway.journal;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The one thread that writes: it commits in groups, and does a little housekeeping in between. */
final class Writer implements Runnable {
  private static final Logger LOG = LoggerFactory.getLogger(Writer.class);
  private static final Duration IDLE = Duration.ofSeconds(2);
  private static final Duration RETRY = Duration.ofMillis(200);
  private static final long TIDY_EVERY_NANOS = TimeUnit.SECONDS.toNanos(5);

  private final Database database;
  private final Buffer buffer;
  private final Names names;
  private final Housekeeper housekeeper;
  private final Recent recent;

  /** Per lane, the number after that of the last entry that is on disk, in either file. */
  private final long[] durableEnd = new long[Lane.ALL.size()];

  /** Whether the database and {@link Recent} together hold every commit so far. */
  private boolean recentIsWhole;

  private int namesStored;
  private long tidyAtNanos = System.nanoTime();
  private boolean failedLast;
  private volatile @Nullable String failure;

  Writer(Outbox outbox, Names names, Housekeeper housekeeper) {
    this.database = outbox.database;
    this.buffer = outbox.buffer;
    this.names = names;
    this.housekeeper = housekeeper;
    this.recent = new Recent(database.file());
  }

  /** Why nothing can be written; null while all is well. */
  @Nullable String failure() {
    return failure;
  }

  @Override
  public void run() {
    try (recent) {
      for (int triesLeft = 2; triesLeft > 0; ) {
        boolean closing = buffer.isClosed();
        try {
          commit(closing);
          if (closing) {
            return;
          }
          if (isTimeToTidy() && !housekeeper.tidy()) {
            tidyAtNanos = System.nanoTime() + TIDY_EVERY_NANOS;
          }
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

  private boolean isTimeToTidy() {
    return System.nanoTime() - tidyAtNanos >= 0;
  }

  private void commit(boolean closing) throws InterruptedException {
    Buffer.Commit commit = buffer.awaitCommit(isTimeToTidy() ? Duration.ZERO : IDLE);
    JournalException damage = database.damage();
    if (damage != null) {
      throw damage;
    }
    if (commit == null) {
      return;
    }
    List<Run> news = new ArrayList<>();
    for (Run run : commit.runs()) {
      news.add(run.slice(durableEnd[news.size()], Long.MAX_VALUE));
    }
    boolean mayWait = recentIsWhole && !closing && names.size() == namesStored;
    if (mayWait && recent.append(news, commit.newChanges(), housekeeper.budget().recentBytes())) {
      buffer.durable(commit);
    } else {
      store(commit);
    }
    Arrays.setAll(durableEnd, lane -> news.get(lane).end());
  }

  /** Moves all that is in memory into the database. */
  private void store(Buffer.Commit commit) {
    Sql sql = database.writer();
    int nameCount = names.size();
    long[] laneBytes = new long[Lane.ALL.size()];
    long[] stateBytes = {0};
    Changes epochChange = new Changes();
    long epoch = Recent.newEpoch(epochChange);
    sql.transaction(
        () -> {
          names.save(sql);
          Arrays.setAll(
              laneBytes, lane -> new Log(sql, Lane.ALL.get(lane)).append(commit.runs().get(lane)));
          stateBytes[0] =
              new StateTable(sql).append(commit.allChanges())
                  + new StateTable(sql).append(epochChange);
        });
    recent.restart(epoch);
    recentIsWhole = true;
    namesStored = nameCount;
    buffer.stored(commit);
    housekeeper.stored(laneBytes, stateBytes[0]);
    tidyAtNanos = System.nanoTime();
    if (failure != null) {
      LOG.info("The journal can be written again.");
      failure = null;
    }
  }

  private void recover(RuntimeException cause) throws InterruptedException {
    recentIsWhole = false;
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
