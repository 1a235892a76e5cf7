package io.dormouse.gateway.journal;

import io.dormouse.gateway.internal.time.StampedLog;
import io.dormouse.gateway.internal.time.WallClock;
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
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Puts right the stamps that a wrong clock made. Nothing on disk is rewritten: each correction is
 * kept with the numbers of the entries that it concerns, and added whenever those are read.
 */
final class ClockSteps implements StampedLog {
  private static final String STEPS = "clock.steps";
  private static final String CLOCK = "clock";
  private static final String UNSET_IN_RELEASE_1 = "clock.unset";

  private final BiConsumer<String, @Nullable String> notes;
  private final ToLongFunction<Lane> next;
  private final List<Step> steps = new CopyOnWriteArrayList<>();
  private final WallClock clock;
  private boolean unsaved;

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
      Scheduler scheduler,
      Map<String, String> saved,
      BiConsumer<String, @Nullable String> notes,
      ToLongFunction<Lane> next) {
    this.notes = notes;
    this.next = next;
    saved
        .getOrDefault(STEPS, "")
        .lines()
        .map(ClockSteps::numbers)
        .forEach(n -> steps.add(new Step(Lane.ALL.get((int) n[0]), n[1], n[2], n[3])));
    String lastNote = saved.get(CLOCK);
    if (saved.containsKey(UNSET_IN_RELEASE_1)) {
      long[] n = numbers(saved.get(UNSET_IN_RELEASE_1));
      lastNote = WallClock.noteOfUnsetRun(List.of(n[0], n[1]), Instant.ofEpochMilli(n[2]));
      notes.accept(UNSET_IN_RELEASE_1, null);
    }
    clock = new WallClock(scheduler, this, lastNote, note -> notes.accept(CLOCK, note));
    // Its first note must be committed with what it has corrected, or that would be done twice.
    clock.now();
  }

  WallClock clock() {
    return clock;
  }

  /**
   * Says whether there is a new correction. Ask before a task's first entry, lest it get it too.
   */
  boolean check() {
    clock.now();
    boolean news = unsaved;
    unsaved = false;
    return news;
  }

  /** Whether entries are being stamped by a clock that is known to be wrong. */
  boolean isUnset() {
    return clock.isWrong();
  }

  /** The number of a lane's first entry whose true time is not known yet. */
  long unknownFrom(Lane lane) {
    return clock.isWrong() ? clock.unprovenFrom().get(lane.ordinal()) : Long.MAX_VALUE;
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
            Stream.of(clock.unprovenFrom(), clock.leaptFrom())
                .mapToLong(place -> place.get(lane.ordinal())),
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

  @Override
  public List<Long> end() {
    return Lane.ALL.stream().map(next::applyAsLong).toList();
  }

  @Override
  public void redate(List<Long> from, Duration by) {
    for (Lane lane : Lane.ALL) {
      long end = next.applyAsLong(lane);
      if (end > from.get(lane.ordinal())) {
        steps.add(new Step(lane, from.get(lane.ordinal()), end, by.toMillis()));
      }
    }
    notes.accept(STEPS, steps.stream().map(Step::toString).collect(Collectors.joining("\n")));
    unsaved = true;
  }

  private static long[] numbers(String line) {
    return Arrays.stream(line.split(" ")).mapToLong(Long::parseLong).toArray();
  }
}
