package io.dormouse.gateway.internal.time;

import io.dormouse.radio.time.Scheduler;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The one part that knows the date, and how far to trust it. It holds the wall clock against the
 * uptime and against what earlier runs saw, and has wrong stamps put right once it knows better.
 * Use it on the loop's thread, but for the methods that say otherwise.
 */
public final class WallClock {
  /** A smaller jump is a restart or a correction, and too small to endanger anything. */
  static final Duration SMALLEST_LEAP = Duration.ofHours(1);

  private static final Logger LOG = LoggerFactory.getLogger(WallClock.class);

  /** A clock that shows less has never been set. */
  private static final Instant EARLIEST = Instant.parse("2024-01-01T00:00:00Z");

  /** Less than this is taken for a pause between reading the two clocks. */
  private static final long SMALLEST_STEP_MILLIS = 2000;

  /** A clock that is behind an earlier run is believed after this, as that run may have erred. */
  private static final Duration PATIENCE_WHEN_BEHIND = Duration.ofHours(1);

  /** A clock that has stood for so long was right, whatever it is stepped to afterwards. */
  private static final Duration PROOF_ONCE_SET = Duration.ofHours(12);

  static final Duration PROOF_FROM_BOOT = Duration.ofDays(30);
  private static final Duration NOTE_EVERY = Duration.ofMinutes(1);

  private final List<Consumer<Duration>> listeners = new ArrayList<>();
  private final Scheduler scheduler;
  private final StampedLog log;
  private final Consumer<String> notes;
  private final Duration madeAt;
  private volatile long wallAtStartMillis;
  private volatile boolean wrong;
  private volatile Jumps jumps;
  private volatile List<Long> unprovenFrom;
  private volatile @Nullable Leap leap;
  private Instant lastBelieved;
  private Duration provenAt = PROOF_FROM_BOOT;
  private Instant believedByLastRun = EARLIEST;
  private long setAtMillis;
  private long noteAtMillis;

  /** A clock that remembers nothing and corrects no log. */
  public WallClock(Scheduler scheduler) {
    this(scheduler, StampedLog.NONE, null, note -> {});
  }

  /**
   * @param lastNote the last that an earlier run gave to {@code notes}
   * @param notes is called often, so it should store a note only along with something else
   */
  public WallClock(
      Scheduler scheduler, StampedLog log, @Nullable String lastNote, Consumer<String> notes) {
    this.scheduler = scheduler;
    this.log = log;
    this.notes = notes;
    madeAt = scheduler.uptime();
    wallAtStartMillis = apparentStartMillis();
    unprovenFrom = log.end();
    lastBelieved = EARLIEST;
    jumps = Jumps.NONE;
    Instant now = scheduler.now();
    if (lastNote != null) {
      ClockNote.parse(lastNote).ifPresent(note -> resume(note, now));
    }
    judge(now);
    if (wrong) {
      provenAt = ChronoUnit.FOREVER.getDuration();
      LOG.warn(
          "The clock shows {}, though it has been {}. Entries wait for it.", now, lastBelieved);
    }
  }

  /** The note of a run that ended before its clock was set, of which release 1 kept this much. */
  public static String noteOfUnsetRun(List<Long> from, Instant lastSeen) {
    return new ClockNote(lastSeen, true, EARLIEST, from, null, Jumps.NONE).toString();
  }

  public static boolean isUnset(Instant time) {
    return time.isBefore(EARLIEST);
  }

  /** The wall time. If it has stepped, that is announced before anything can be stamped with it. */
  public Instant now() {
    Instant now = scheduler.now();
    long uptimeMillis = scheduler.uptime().toMillis();
    if (Math.abs(now.toEpochMilli() - uptimeMillis - wallAtStartMillis) >= SMALLEST_STEP_MILLIS) {
      // Read again: a pause does not strike twice.
      long startMillis = apparentStartMillis();
      now = scheduler.now();
      if (Math.abs(startMillis - wallAtStartMillis) >= SMALLEST_STEP_MILLIS) {
        step(startMillis, now);
      }
    }
    if (uptimeMillis >= noteAtMillis) {
      note(now, uptimeMillis);
    }
    return now;
  }

  /** The time since the start, which never steps. For any thread. */
  public Duration uptime() {
    return scheduler.uptime();
  }

  /** When this run began, by the clock as it is now. For any thread. */
  public Instant startedAt() {
    return Instant.ofEpochMilli(wallAtStartMillis).plus(madeAt);
  }

  /** Tells of each step, so that what this run has stamped in memory can be moved by it. */
  public void onStep(Consumer<Duration> listener) {
    listeners.add(listener);
  }

  /** Whether the clock has never been set, or is behind an earlier run. For any thread. */
  public boolean isWrong() {
    return wrong;
  }

  /** How much of the time since a stamp rests on the clock's word alone. For any thread. */
  public Duration jumpedSince(Instant stamp) {
    return jumps.since(stamp);
  }

  /** The time that has surely passed since a stamp, by which to delete. For any thread. */
  public synchronized Duration provenAge(Instant stamp) {
    Instant now = Instant.ofEpochMilli(wallAtStartMillis).plus(uptime());
    return wrong ? Duration.ZERO : Duration.between(stamp, now).minus(jumpedSince(stamp));
  }

  /** Where the stamps begin that a step would move. For any thread. */
  public List<Long> unprovenFrom() {
    return unprovenFrom;
  }

  /** Where those begin that a step back over the last leap would move. For any thread. */
  public List<Long> leaptFrom() {
    Leap last = leap;
    return last == null ? unprovenFrom : last.from();
  }

  /** How long the gateway was off cannot be known, so a wrong run is taken to have just ended. */
  private void resume(ClockNote last, Instant now) {
    Duration gap = Duration.between(last.lastSeen(), now);
    Leap earlier = last.leap();
    jumps = last.jumps();
    leap = earlier;
    lastBelieved = last.lastBelieved();
    if (last.wrong()) {
      if (!isBehind(now) || gap.isNegative()) {
        log.redate(last.unprovenFrom(), gap);
      }
      unprovenFrom = isBehind(now) ? last.unprovenFrom() : unprovenFrom;
    } else if (gap.compareTo(SMALLEST_LEAP) > 0) {
      leap = new Leap(unprovenFrom, now, gap, false);
    } else if (earlier != null && isBehind(now) && earlier.seemsTakenBackBy(gap)) {
      // This clock agrees with the one before the leap. But one that was set outweighs it for now.
      log.redate(earlier.from(), earlier.stepped() ? earlier.by().negated() : gap);
      unprovenFrom = earlier.from();
      lastBelieved = earlier.stepped() ? lastBelieved : now;
      leap = null;
    }
    believedByLastRun = lastBelieved;
  }

  /** The uptime relates the stamps of a run exactly, so the newest word dates all unproven ones. */
  private synchronized void step(long startMillis, Instant now) {
    Duration by = Duration.ofMillis(startMillis - wallAtStartMillis);
    LOG.info("The clock has stepped by {}.", by);
    Leap last = leap;
    boolean undone = last != null && last.isUndoneBy(by);
    if (last != null && undone) {
      unprovenFrom = last.from();
      leap = null;
    } else if (!wrong && uptime().compareTo(provenAt) > 0) {
      unprovenFrom = log.end();
    }
    log.redate(unprovenFrom, by);
    if (!wrong) {
      leap = by.abs().compareTo(SMALLEST_LEAP) > 0 ? new Leap(unprovenFrom, now, by, true) : last;
      boolean possible = !isUnset(now) && (undone || now.isAfter(believedByLastRun));
      lastBelieved = by.isNegative() && possible ? now : now.minus(by);
    }
    judge(now);
    wallAtStartMillis = startMillis;
    provenAt = wrong ? ChronoUnit.FOREVER.getDuration() : uptime().plus(PROOF_ONCE_SET);
    setAtMillis = uptime().toMillis();
    noteAtMillis = 0;
    listeners.forEach(listener -> listener.accept(by));
  }

  private void judge(Instant now) {
    if (!isBehind(now)) {
      jumps = jumps.with(lastBelieved, now);
    }
    wrong = isBehind(now);
  }

  private boolean isBehind(Instant now) {
    return isUnset(now) || now.isBefore(lastBelieved.minus(NOTE_EVERY));
  }

  private void note(Instant now, long uptimeMillis) {
    if (wrong) {
      boolean waitedOut =
          uptimeMillis - setAtMillis >= PATIENCE_WHEN_BEHIND.toMillis() && !isUnset(now);
      if (waitedOut) {
        lastBelieved = now;
        believedByLastRun = EARLIEST;
      }
      judge(now);
    }
    lastBelieved = wrong ? lastBelieved : now;
    Leap last = leap;
    if (last != null && now.isAfter(last.to().plus(PROOF_FROM_BOOT))) {
      leap = null;
    }
    notes.accept(new ClockNote(now, wrong, lastBelieved, unprovenFrom, leap, jumps).toString());
    // Stamps that the next run may move are placed by the end of this one.
    boolean inDoubt = wrong || (last != null && now.isBefore(last.to().plus(SMALLEST_LEAP)));
    noteAtMillis = uptimeMillis + (inDoubt ? 1000 : NOTE_EVERY.toMillis());
  }

  private long apparentStartMillis() {
    return scheduler.now().toEpochMilli() - scheduler.uptime().toMillis();
  }
}
