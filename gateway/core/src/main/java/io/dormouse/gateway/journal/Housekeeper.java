package io.dormouse.gateway.journal;

import io.dormouse.config.settings.JournalSettings;
import io.dormouse.gateway.journal.Archive.Segment;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps the file within its limit: files the logs as history, trims what every sink has, thins what
 * is old, and at the limit drops the oldest. It works on the writer's thread, in short steps.
 */
final class Housekeeper {
  static final String NOTES = "journal";
  static final String DROPPED = "dropped";

  private static final Logger LOG = LoggerFactory.getLogger(Housekeeper.class);

  /** The share of the room that local history keeps while a backlog grows. */
  private static final double HISTORY_SHARE = 0.25;

  /** What rows take of the file beyond their content. */
  private static final double OVERHEAD = 1.1;

  private static final Duration AGEING_PERIOD = Duration.ofMinutes(10);

  private final Outbox outbox;
  private final Sql sql;
  private final Archive archive;
  private final Disk disk;

  private final long[] unfiledBytes = new long[Lane.ALL.size()];
  private final long[] untrimmedFrom = new long[Lane.ALL.size()];
  private volatile JournalSettings settings;
  private @Nullable Budget budgetInForce;
  private long unfoldedBytes;
  private long historyBytes;
  private Duration ageAt = Duration.ZERO;
  private final AtomicLong dropped;
  private volatile boolean dropping;
  private volatile boolean diskIsShort;
  private volatile long roomForBacklogBytes;

  Housekeeper(Outbox outbox, JournalSettings settings, long dropped) {
    this.outbox = outbox;
    this.settings = settings;
    this.dropped = new AtomicLong(dropped);
    sql = outbox.database.writer();
    archive = new Archive(sql);
    disk = new Disk(outbox.database.file());

    takeStock();
    noteRoomForBacklog(budget().tableBytes(), usedBytes());
  }

  void update(JournalSettings changed) {
    settings = changed;
  }

  Budget budget() {
    return new Budget(settings.maxSize());
  }

  /** Reads from the file what is otherwise kept count of. */
  void takeStock() {
    for (Lane lane : Lane.ALL) {
      unfiledBytes[lane.ordinal()] = new Log(sql, lane).bytesFrom(archive.filed(lane));
      untrimmedFrom[lane.ordinal()] = 0;
    }
    unfoldedBytes = sql.number("SELECT sum(length(body)) FROM state_log");
    historyBytes = archive.bytes();
    budgetInForce = null;
  }

  void stored(long[] laneBytes, long stateBytes) {
    Arrays.setAll(unfiledBytes, lane -> unfiledBytes[lane] + laneBytes[lane]);
    unfoldedBytes += stateBytes;
  }

  /** Does what is most pressing, and says whether there may be more to do. */
  boolean tidy() {
    Budget budget = budget();
    if (!budget.equals(budgetInForce)) {
      sql.run("PRAGMA wal_autocheckpoint = " + budget.segmentBytes() / Database.PAGE_BYTES);
      sql.run("PRAGMA journal_size_limit = " + budget.walBytes());
      budgetInForce = budget;
    }
    if (disk.walBytes() > budget.walBytes()) {
      sql.run("PRAGMA wal_checkpoint(TRUNCATE)");
    }
    boolean busy = false;
    for (Lane lane : Lane.ALL) {
      busy |= file(lane, budget);
      busy |= trim(lane, budget);
    }
    if (unfoldedBytes >= budget.segmentBytes()) {
      new StateTable(sql).fold();
      unfoldedBytes = 0;
    }
    return keepWithinLimit(budget) || busy || age();
  }

  /** After a failed write, whose usual cause is a full disk. */
  void makeRoomOnDisk() {
    disk.releaseReserve();
    sql.run("PRAGMA wal_checkpoint(RESTART)");
    keepWithinLimit(budget());
  }

  void shedFromMemory() {
    for (Lane lane : List.of(Lane.TELEMETRY, Lane.URGENT)) {
      countLost(lane, outbox.buffer.shed(lane));
    }
  }

  JournalVitals vitals(@Nullable String failure) {
    Path corrupt = outbox.database.setAside();
    String problem = failure;
    if (problem == null && diskIsShort) {
      problem = "the disk is full, so the journal is dropping its oldest telemetry";
    } else if (problem == null && dropping) {
      problem = "the journal is at its size limit and is dropping telemetry that a sink lacks";
    } else if (problem == null && corrupt != null) {
      problem = "the journal was corrupt and was salvaged; the old file is kept as " + corrupt;
    }
    Duration left = outbox.growth.timeFor((long) (roomForBacklogBytes / OVERHEAD));
    return new JournalVitals(
        disk.bytes(), settings.maxSize(), left, dropped.get(), outbox.steps.isUnset(), problem);
  }

  private boolean file(Lane lane, Budget budget) {
    if (unfiledBytes[lane.ordinal()] < budget.segmentBytes()) {
      return false;
    }
    long bound =
        Math.min(outbox.buffer.first(lane), outbox.steps.nextChange(lane, archive.filed(lane)));
    sql.transaction(() -> archive.file(lane, bound, budget.segmentBytes()));
    unfiledBytes[lane.ordinal()] = new Log(sql, lane).bytesFrom(archive.filed(lane));
    historyBytes = archive.bytes();
    return true;
  }

  /** Deletes from a log what is both filed and delivered. */
  private boolean trim(Lane lane, Budget budget) {
    long bound = Math.min(archive.filed(lane), outbox.slowest(lane.ordinal()));
    if (bound <= untrimmedFrom[lane.ordinal()]) {
      return false;
    }
    if (new Log(sql, lane).trim(bound, 2 * budget.segmentBytes()).isEmpty()) {
      untrimmedFrom[lane.ordinal()] = bound;
      return false;
    }
    dropping = false;
    return true;
  }

  /** Returns whether it is making headway with a file that is still too large. */
  private boolean keepWithinLimit(Budget budget) {
    long filePages = sql.number("PRAGMA page_count");
    long roomOnDisk = disk.roomForTables(budget);
    long room = Math.min(budget.tableBytes(), roomOnDisk);
    long usedBefore = usedBytes();
    long used = usedBefore;
    // More than one commit and its filing can add, yet no long wait for the next commit.
    for (int steps = 0; used > room && steps < 8 && dropOldest(room, budget); steps++) {
      used = usedBytes();
    }
    diskIsShort = roomOnDisk < budget.tableBytes() && used + 4 * budget.segmentBytes() > roomOnDisk;
    noteRoomForBacklog(room, used);
    long excessPages =
        filePages - (budget.tableBytes() + 4 * budget.segmentBytes()) / Database.PAGE_BYTES;
    if (excessPages > 0 && used <= room) {
      sql.run(
          "PRAGMA incremental_vacuum("
              + Math.min(excessPages, budget.segmentBytes() / Database.PAGE_BYTES)
              + ")");
    }
    return (used > room && used < usedBefore) || sql.number("PRAGMA page_count") < filePages;
  }

  private void noteRoomForBacklog(long room, long used) {
    roomForBacklogBytes = Math.max(0, (long) (room * (1 - HISTORY_SHARE)) - (used - historyBytes));
  }

  /** History costs no sink anything, so it goes first, down to its share. Alerts go last. */
  private boolean dropOldest(long room, Budget budget) {
    boolean historyIsLarge = historyBytes > room * HISTORY_SHARE;
    return (historyIsLarge && dropHistory(Lane.TELEMETRY))
        || dropLog(Lane.TELEMETRY, budget)
        || dropHistory(Lane.TELEMETRY)
        || dropHistory(Lane.URGENT)
        || dropLog(Lane.URGENT, budget);
  }

  private boolean dropHistory(Lane lane) {
    Optional<Segment> oldest =
        archive.segments().stream().filter(s -> s.lane() == lane).findFirst();
    oldest.ifPresent(this::delete);
    return oldest.isPresent();
  }

  private boolean dropLog(Lane lane, Budget budget) {
    Log.Span gone = new Log(sql, lane).trim(archive.filed(lane), budget.segmentBytes());
    countLost(lane, gone);
    return !gone.isEmpty();
  }

  private void countLost(Lane lane, Log.Span gone) {
    long lost = outbox.skip(lane, gone);
    if (lost > 0) {
      if (!dropping) {
        LOG.warn("The journal is out of room, and drops its oldest entries undelivered.");
      }
      dropping = true;
      dropped.addAndGet(lost);
      outbox.buffer.putSealed(NOTES, DROPPED, dropped.toString(), Duration.ofSeconds(1));
    }
  }

  /** Thins or deletes one segment that is old enough, and says whether there was one. */
  private boolean age() {
    if (outbox.steps.isUnset() || outbox.clock.uptime().compareTo(ageAt) < 0) {
      return false;
    }
    for (Segment segment : archive.segments()) {
      long correction = outbox.steps.correctionNanos(segment.lane(), segment.first());
      Instant newest = Instant.ofEpochSecond(0, segment.newestNanos() + correction);
      Duration age = outbox.steps.clock().provenAge(newest);
      if (age.compareTo(settings.keepFor()) > 0) {
        delete(segment);
        return true;
      }
      if (age.compareTo(settings.thinAfter()) > 0
          && !segment.thinned()
          && segment.lane() == Lane.TELEMETRY) {
        sql.transaction(() -> archive.thin(segment, new Thinning(outbox.values)));
        historyBytes = archive.bytes();
        return true;
      }
    }
    ageAt = outbox.clock.uptime().plus(AGEING_PERIOD);
    return false;
  }

  private void delete(Segment segment) {
    sql.transaction(() -> archive.delete(segment));
    historyBytes -= segment.bytes();
    Lane lane = segment.lane();
    outbox.steps.forgetBelow(lane, Math.min(segment.first(), outbox.slowest(lane.ordinal())));
  }

  private long usedBytes() {
    return (sql.number("PRAGMA page_count") - sql.number("PRAGMA freelist_count"))
        * Database.PAGE_BYTES;
  }
}
