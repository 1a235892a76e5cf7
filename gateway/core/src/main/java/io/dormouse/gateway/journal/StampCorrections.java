package io.dormouse.gateway.journal;

import io.dormouse.gateway.internal.time.StampedLog;
import io.dormouse.gateway.internal.time.WallClock;
import io.dormouse.radio.time.Scheduler;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Puts right the stamps that a wrong clock made. Nothing on disk is rewritten: each correction is
 * kept with the numbers of the entries that it concerns, and added whenever those are read.
 *
 * <p>An entry that came again with another time would count twice. So for a sink, a correction
 * leaves out what that sink has been handed already, and holds back the rest until it is on disk.
 */
final class StampCorrections implements StampedLog {
  private static final String STEPS = "clock.steps";
  private static final String CLOCK = "clock";
  private static final String HANDED_OUT = "clock.handed-out.";
  private static final String UNSET_IN_RELEASE_1 = "clock.unset";

  /** The clock's note rides on the next commit. On its own it is hardly worth a write. */
  private static final Duration LAZILY = Duration.ofMinutes(1);

  private final WriteBuffer buffer;
  private final List<Step> steps = new CopyOnWriteArrayList<>();
  private final HandOuts[] handedOut = new HandOuts[Lane.ALL.size()];
  private final WallClock clock;

  /** Those that may not be on disk, which they are once the seal {@link #savedWith} is. */
  private final List<Step> fresh = new ArrayList<>();

  private long savedWith = Long.MAX_VALUE;
  private boolean unsaved = true;

  private record Step(Lane lane, long first, long end, long millis, HandOuts spared) {
    /** A crash may have taken the last of its entries, whose numbers are then used again. */
    static Step parse(String line, WriteBuffer buffer) {
      List<String> words = List.of(line.split(" "));
      long[] n = words.stream().limit(4).mapToLong(Long::parseLong).toArray();
      Lane lane = Lane.ALL.get((int) n[0]);
      HandOuts spared = HandOuts.parse(words.subList(4, words.size()));
      return new Step(lane, n[1], Math.min(n[2], buffer.end(lane)), n[3], spared);
    }

    long firstFor(@Nullable String sink) {
      return sink == null ? first : Math.max(first, spared.end(sink));
    }

    @Override
    public String toString() {
      return lane.ordinal() + " " + first + " " + end + " " + millis + spared;
    }
  }

  /**
   * @param saved the journal's notes
   */
  StampCorrections(Scheduler scheduler, Map<String, String> saved, WriteBuffer buffer) {
    this.buffer = buffer;
    saved.getOrDefault(STEPS, "").lines().forEach(line -> steps.add(Step.parse(line, buffer)));
    String lastNote = saved.get(CLOCK);
    String unset = saved.get(UNSET_IN_RELEASE_1);
    if (unset != null) {
      List<Long> n = Stream.of(unset.split(" ")).map(Long::valueOf).toList();
      lastNote = WallClock.noteOfUnsetRun(n.subList(0, 2), Instant.ofEpochMilli(n.get(2)));
      buffer.putSealed(StateTable.NOTES, UNSET_IN_RELEASE_1, null, LAZILY);
    }
    for (Lane lane : Lane.ALL) {
      String exact = saved.get(HANDED_OUT + lane.ordinal());
      handedOut[lane.ordinal()] =
          exact != null
              ? HandOuts.parse(List.of(exact.strip().split(" ")))
              : HandOuts.ofAllBelow(unset == null ? buffer.end(lane) : 0);
    }
    clock = new WallClock(scheduler, this, lastNote, this::save);
    clock.now();
  }

  WallClock clock() {
    return clock;
  }

  /**
   * The number of a lane's first entry whose time is not settled for a sink.
   *
   * @param patience for how long after the start the sink waits for a wrong clock
   */
  long settledEnd(String sink, Lane lane, Duration patience) {
    synchronized (buffer) {
      long end = buffer.end(lane);
      if (clock.isWrong() && clock.uptime().compareTo(patience) < 0) {
        end = Math.min(end, clock.unprovenFrom().get(lane.ordinal()));
      }
      if (buffer.isOnDisk(savedWith)) {
        fresh.clear();
      }
      for (Step step : fresh) {
        if (step.lane == lane && step.firstFor(sink) < step.end) {
          end = Math.min(end, step.firstFor(sink));
        }
      }
      return end;
    }
  }

  /** Fixes the times of the entries below {@code end} for a sink. Call it with the lock held. */
  void handOut(String sink, Lane lane, long end) {
    handedOut[lane.ordinal()] = handedOut[lane.ordinal()].with(sink, end);
  }

  /** What to add to an entry's stamp in the history. */
  long correctionNanos(Lane lane, long number) {
    return correctionNanos(null, lane, number);
  }

  long correctionNanos(@Nullable String sink, Lane lane, long number) {
    long millis = 0;
    if (!steps.isEmpty()) {
      for (Step step : steps) {
        if (step.lane == lane && number < step.end && number >= step.firstFor(sink)) {
          millis += step.millis;
        }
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

  /** Once the sinks have stopped, the next run can know exactly what they were handed. */
  void close() {
    saveHandOuts(true);
  }

  @Override
  public List<Long> end() {
    return Lane.ALL.stream().map(buffer::next).toList();
  }

  @Override
  public void redate(List<Long> from, Duration by) {
    synchronized (buffer) {
      for (Lane lane : Lane.ALL) {
        int i = lane.ordinal();
        Step step = new Step(lane, from.get(i), buffer.next(lane), by.toMillis(), handedOut[i]);
        if (step.end > step.first) {
          steps.add(step);
          fresh.add(step);
        }
      }
      savedWith = Long.MAX_VALUE;
      unsaved = true;
    }
  }

  /** In one commit, or the next run would make a correction again. */
  private void save(String clockNote) {
    synchronized (buffer) {
      buffer.putSealed(StateTable.NOTES, CLOCK, clockNote, LAZILY);
      // A wrong clock keeps entries from the sinks, so what they were handed stands still.
      saveHandOuts(clock.isWrong());
      if (unsaved) {
        unsaved = false;
        String all = steps.stream().map(Step::toString).collect(Collectors.joining("\n"));
        savedWith = buffer.putSealed(StateTable.NOTES, STEPS, all, Duration.ZERO);
      }
    }
  }

  private void saveHandOuts(boolean exact) {
    synchronized (buffer) {
      for (Lane lane : Lane.ALL) {
        String text = exact ? handedOut[lane.ordinal()].toString() : null;
        buffer.putSealed(StateTable.NOTES, HANDED_OUT + lane.ordinal(), text, LAZILY);
      }
    }
  }
}
