package io.dormouse.gateway.journal;

import io.dormouse.config.settings.JournalSettings;
import io.dormouse.gateway.journal.HistorySegments.Segment;
import io.dormouse.radio.time.Scheduler;
import java.time.Duration;
import java.time.Instant;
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
  private static final String DROPPED = "dropped";
  private static final Logger LOG = LoggerFactory.getLogger(Housekeeper.class);

  /** The share of the room that local history keeps while a backlog grows. */
  private static final double HISTORY_SHARE = 0.25;

  /** What rows take of the file beyond their content. */
  private static final double OVERHEAD = 1.1;

  private static final Duration AGEING_PERIOD = Duration.ofMinutes(10);

  private static final Duration SCRUBBING_PERIOD = Duration.ofDays(1);
  private static final long SCRUBBED_AT_ONCE_BYTES = 2 << 20;

  private final WriteBuffer buffer;
  private final SinkPlaces places;
  private final StampCorrections steps;
  private final ValueCodec codec;
  private final Scheduler clock;
  private final Scrubber scrubber;
  private final Sql sql;
  private final HistorySegments archive;
  private final DiskSpace disk;

  private final long[] unfiledBytes = new long[Lane.ALL.size()];
  private final long[] untrimmedFrom = new long[Lane.ALL.size()];
  private volatile JournalSettings settings;
  private @Nullable SizeBudget budgetInForce;

  private long historyBytes;
  private Duration ageAt = Duration.ZERO;
  private Duration scrubAt = Duration.ZERO;
  private final AtomicLong dropped;
  private volatile boolean dropping;
  private volatile boolean diskIsShort;
  private volatile long roomForBacklogBytes;

  Housekeeper(
      Database database,
      WriteBuffer buffer,
      SinkPlaces places,
      StampCorrections steps,
      ValueCodec codec,
      Scheduler clock,
      JournalSettings settings) {
    this.buffer = buffer;
    this.places = places;
    this.steps = steps;
    this.codec = codec;
    this.clock = clock;
    this.settings = settings;
    sql = database.writer();
    dropped = new AtomicLong(new StateTable(sql).number(StateTable.NOTES, DROPPED));
    archive = new HistorySegments(sql);
    scrubber = new Scrubber(sql);
    disk = new DiskSpace(database.file());
    takeStock();
    noteRoomForBacklog(budget().tableBytes(), usedBytes());
  }

  void update(JournalSettings changed) {
    settings = changed;
  }

  SizeBudget budget() {
    return new SizeBudget(settings.maxSize());
  }

  /** Reads from the file what is otherwise kept count of. */
  void takeStock() {
    for (Lane lane : Lane.ALL) {
      unfiledBytes[lane.ordinal()] = new EntryLog(sql, lane).bytesFrom(archive.filed(lane));
      untrimmedFrom[lane.ordinal()] = 0;
    }
    historyBytes = archive.bytes();
    budgetInForce = null;
  }

  void stored(Commit commit) {
    Lane.ALL.forEach(lane -> unfiledBytes[lane.ordinal()] += commit.range(lane).bytes());
  }

  /** Does what is most pressing, and says whether there may be more to do. */
  boolean tidy() {
    SizeBudget budget = budget();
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
    if (keepWithinLimit(budget) || busy || age()) {
      return true;
    }
    if (clock.uptime().compareTo(scrubAt) >= 0 && scrubber.checkNext(SCRUBBED_AT_ONCE_BYTES)) {
      scrubAt = clock.uptime().plus(SCRUBBING_PERIOD);
    }
    return false;
  }

  boolean hasMoreToFile() {
    return unfiledBytes[Lane.TELEMETRY.ordinal()] >= budget().segmentBytes();
  }

  void releaseReserve() {
    disk.releaseReserve();
  }

  /** After a failed write, whose usual cause is a full disk. */
  void makeRoomOnDisk() {
    sql.run("PRAGMA wal_checkpoint(RESTART)");
    keepWithinLimit(budget());
  }

  void shedFromMemory() {
    for (Lane lane : List.of(Lane.TELEMETRY, Lane.URGENT)) {
      countLost(lane, buffer.shed(lane));
    }
  }

  long bytes() {
    return disk.bytes();
  }

  long dropped() {
    return dropped.get();
  }

  /** How many more bytes of entries could wait for the sinks. */
  long roomForBacklog() {
    return (long) (roomForBacklogBytes / OVERHEAD);
  }

  /** Why telemetry is being dropped; null while none is. */
  @Nullable String shortage() {
    if (diskIsShort) {
      return "the disk is full, so the journal is dropping its oldest telemetry";
    }
    return dropping
        ? "the journal is at its size limit and is dropping telemetry that a sink lacks"
        : null;
  }

  private boolean file(Lane lane, SizeBudget budget) {
    if (unfiledBytes[lane.ordinal()] < budget.segmentBytes()) {
      return false;
    }
    long bound = Math.min(buffer.first(lane), steps.nextChange(lane, archive.filed(lane)));
    sql.transaction(() -> archive.file(lane, bound, budget.segmentBytes()));
    unfiledBytes[lane.ordinal()] = new EntryLog(sql, lane).bytesFrom(archive.filed(lane));
    historyBytes = archive.bytes();
    return true;
  }

  /** Deletes from a log what is both filed and delivered. */
  private boolean trim(Lane lane, SizeBudget budget) {
    long bound = Math.min(archive.filed(lane), places.slowest(lane.ordinal()));
    if (bound <= untrimmedFrom[lane.ordinal()]) {
      return false;
    }
    if (new EntryLog(sql, lane).trim(bound, 2 * budget.segmentBytes()).isEmpty()) {
      untrimmedFrom[lane.ordinal()] = bound;
      return false;
    }
    dropping = false;
    return true;
  }

  /** Returns whether it is making headway with a file that is still too large. */
  private boolean keepWithinLimit(SizeBudget budget) {
    long filePages = sql.number("PRAGMA page_count");
    long roomOnDisk = disk.roomForTables(budget);
    long room = Math.min(budget.tableBytes(), roomOnDisk);
    long usedBefore = usedBytes();
    long used = usedBefore;
    // More than one commit and its filing can add, yet no long wait for the next commit.
    for (int drops = 0; used > room && drops < 8 && dropOldest(room, budget); drops++) {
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
  private boolean dropOldest(long room, SizeBudget budget) {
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

  private boolean dropLog(Lane lane, SizeBudget budget) {
    EntryLog.Span gone = new EntryLog(sql, lane).trim(archive.filed(lane), budget.segmentBytes());
    countLost(lane, gone);
    return !gone.isEmpty();
  }

  private void countLost(Lane lane, EntryLog.Span gone) {
    long lost = places.skip(lane, gone);
    if (lost > 0) {
      if (!dropping) {
        LOG.warn("The journal is out of room, and drops its oldest entries undelivered.");
      }
      dropping = true;
      dropped.addAndGet(lost);
      buffer.putSealed(StateTable.NOTES, DROPPED, dropped.toString(), Duration.ofSeconds(1));
    }
  }

  /** Thins or deletes one segment that is old enough, and says whether there was one. */
  private boolean age() {
    if (steps.clock().isWrong() || clock.uptime().compareTo(ageAt) < 0) {
      return false;
    }
    for (Segment segment : archive.segments()) {
      long correction = steps.correctionNanos(segment.lane(), segment.first());
      Instant newest = Instant.ofEpochSecond(0, segment.newestNanos() + correction);
      Duration age = steps.clock().provenAge(newest);
      if (age.compareTo(settings.keepFor()) > 0) {
        delete(segment);
        return true;
      }
      if (age.compareTo(settings.thinAfter()) > 0
          && !segment.thinned()
          && segment.lane() == Lane.TELEMETRY) {
        sql.transaction(() -> archive.thin(segment, new Thinning(codec)));
        historyBytes = archive.bytes();
        return true;
      }
    }
    ageAt = clock.uptime().plus(AGEING_PERIOD);
    return false;
  }

  private void delete(Segment segment) {
    sql.transaction(() -> archive.delete(segment));
    historyBytes -= segment.bytes();
    Lane lane = segment.lane();
    steps.forgetBelow(lane, Math.min(segment.first(), places.slowest(lane.ordinal())));
  }

  private long usedBytes() {
    return (sql.number("PRAGMA page_count") - sql.number("PRAGMA freelist_count"))
        * Database.PAGE_BYTES;
  }
}
