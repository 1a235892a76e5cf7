package io.dormouse.gateway.journal;

import io.dormouse.radio.time.Scheduler;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Puts right the stamps that were made before the wall clock stepped. Nothing on disk is rewritten:
 * each step is kept with the entries that it concerns, and added whenever those are read.
 */
final class ClockSteps {
  private static final Logger LOG = LoggerFactory.getLogger(ClockSteps.class);

  /** A clock that shows less has never been set. */
  private static final Instant EARLIEST_TRUE_TIME = Instant.parse("2024-01-01T00:00:00Z");

  /** Less than this is taken for a pause between reading the two clocks. */
  private static final long SMALLEST_STEP_MILLIS = 2000;

  /** For this long after the start, a step may be only the first of several. */
  private static final Duration SETTLING = Duration.ofHours(1);

  private static final String STEPS = "clock.steps";
  private static final String UNSET = "clock.unset";

  private final Scheduler clock;
  private final BiConsumer<String, @Nullable String> notes;
  private final ToLongFunction<Lane> next;
  private final List<Step> steps = new CopyOnWriteArrayList<>();
  private final long[] unsureFrom;
  private long wallAtStartMillis;
  private volatile boolean unset;

  private record Step(Lane lane, long first, long end, long millis) {
    @Override
    public String toString() {
      return lane.ordinal() + " " + first + " " + end + " " + millis;
    }
  }

  /**
   * @param saved what earlier runs gave to {@code notes}
   * @param next the number that a lane's next entry will have
   */
  ClockSteps(
      Scheduler clock,
      Map<String, String> saved,
      BiConsumer<String, @Nullable String> notes,
      ToLongFunction<Lane> next) {
    this.clock = clock;
    this.notes = notes;
    this.next = next;
    unsureFrom = Lane.ALL.stream().mapToLong(next).toArray();
    wallAtStartMillis = wallAtStartMillis();
    unset = clock.now().isBefore(EARLIEST_TRUE_TIME);
    saved
        .getOrDefault(STEPS, "")
        .lines()
        .map(ClockSteps::numbers)
        .forEach(n -> steps.add(new Step(Lane.ALL.get((int) n[0]), n[1], n[2], n[3])));
    if (saved.containsKey(UNSET)) {
      inherit(numbers(saved.get(UNSET)));
    }
    if (unset) {
      LOG.warn("The clock shows {}. Entries are kept back until it is set.", clock.now());
    }
  }

  /** Says whether there was a step. Ask before a task's first entry, lest it be corrected too. */
  boolean check() {
    long before = wallAtStartMillis;
    if (Math.abs(wallAtStartMillis() - wallAtStartMillis) >= SMALLEST_STEP_MILLIS) {
      // Read again: a pause does not strike twice.
      long stepMillis = wallAtStartMillis() - wallAtStartMillis;
      if (Math.abs(stepMillis) >= SMALLEST_STEP_MILLIS) {
        wallAtStartMillis += stepMillis;
        LOG.info(
            "The clock stepped by {}; earlier entries are corrected.",
            Duration.ofMillis(stepMillis));
        unset = clock.now().isBefore(EARLIEST_TRUE_TIME);
        correct(stepMillis, !unset && clock.uptime().compareTo(SETTLING) > 0);
      }
    }
    if (unset) {
      notes.accept(UNSET, unsureFrom[0] + " " + unsureFrom[1] + " " + clock.now().toEpochMilli());
    }
    return wallAtStartMillis != before;
  }

  boolean isUnset() {
    return unset;
  }

  /** The number of a lane's first entry whose true time is not known yet. */
  long unknownFrom(Lane lane) {
    return unset ? unsureFrom[lane.ordinal()] : Long.MAX_VALUE;
  }

  /** What to add to an entry's stamp. */
  long correctionNanos(Lane lane, long number) {
    long millis = 0;
    if (!steps.isEmpty()) {
      for (Step step : steps) {
        millis += step.lane == lane && step.first <= number && number < step.end ? step.millis : 0;
      }
    }
    return TimeUnit.MILLISECONDS.toNanos(millis);
  }

  /** The first entry after {@code number} that has, or may come to have, another correction. */
  long nextChange(Lane lane, long number) {
    return LongStream.concat(
            LongStream.of(unsureFrom[lane.ordinal()]),
            steps.stream()
                .filter(s -> s.lane == lane)
                .flatMapToLong(s -> LongStream.of(s.first, s.end)))
        .filter(edge -> edge > number)
        .min()
        .orElse(Long.MAX_VALUE);
  }

  /** Forgets the steps that concern only entries below {@code oldest}, which are gone. */
  void forgetBelow(Lane lane, long oldest) {
    steps.removeIf(step -> step.lane == lane && step.end <= oldest);
  }

  /**
   * The last run ended before its clock was set. How long the gateway was off cannot be known, so
   * that run is taken to have ended just now, unless its clock seems to have run on.
   */
  private void inherit(long[] noted) {
    System.arraycopy(noted, 0, unsureFrom, 0, unsureFrom.length);
    long gapMillis = clock.now().toEpochMilli() - noted[unsureFrom.length];
    if (!unset || gapMillis < 0) {
      correct(gapMillis, !unset);
    }
  }

  private void correct(long millis, boolean forGood) {
    for (Lane lane : Lane.ALL) {
      long end = next.applyAsLong(lane);
      if (end > unsureFrom[lane.ordinal()]) {
        steps.add(new Step(lane, unsureFrom[lane.ordinal()], end, millis));
      }
      if (forGood) {
        unsureFrom[lane.ordinal()] = end;
      }
    }
    notes.accept(STEPS, steps.stream().map(Step::toString).collect(Collectors.joining("\n")));
    notes.accept(UNSET, null);
  }

  private long wallAtStartMillis() {
    return clock.now().toEpochMilli() - clock.uptime().toMillis();
  }

  private static long[] numbers(String line) {
    return Arrays.stream(line.split(" ")).mapToLong(Long::parseLong).toArray();
  }
}
