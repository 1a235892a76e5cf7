package io.dormouse.radio.stock;

import io.dormouse.analytics.model.SleepCycle;
import io.dormouse.analytics.model.StockTraits.Wake;
import java.time.Duration;
import java.util.Optional;

/**
 * Tells from the gaps between a sleeper's samples how long it stays awake. Each gap votes for the
 * way of waking that explains it, so lost frames and a late serial line only cost votes.
 */
final class WakeObserver {
  private static final int LEAST_GAPS = 8;
  private static final int LEAST_CYCLES = 4;

  /** Sleep is timed by an oscillator, not a crystal, and frames queue on their way. */
  private static final double TOLERANCE = 0.04;

  private static final long JITTER_MILLIS = 60;

  private final long frameMillis;
  private final long sleepMillis;
  private final long briefCycleMillis;
  private final long longCycleMillis;
  private final boolean maySampleAwake;
  private long lastMillis;
  private boolean started;
  private int gaps;
  private int whileAwake;
  private int briefCycles;
  private int longCycles;
  private long watchedMillis;
  private long pausedMillis;

  /** Frames before {@code from} are ignored, since a question keeps a node awake. */
  WakeObserver(SleepModel model, Duration from) {
    SleepCycle brief = model.cycleIf(Wake.BRIEF).orElseThrow();
    frameMillis = model.atValues().frameInterval().toMillis();
    sleepMillis = brief.sleep().toMillis();
    briefCycleMillis = brief.longestGap().toMillis();
    longCycleMillis = model.cycleIf(Wake.IDLING).orElseThrow().longestGap().toMillis();
    maySampleAwake = model.samplesAgainWithinSt();
    lastMillis = from.toMillis();
  }

  /** Notes a frame of samples. Now and then it has seen enough for a verdict. */
  Optional<Wake> after(long nowMillis) {
    if (nowMillis < lastMillis) {
      return Optional.empty();
    }
    if (started) {
      count(nowMillis - lastMillis);
    }
    started = true;
    lastMillis = nowMillis;
    if (gaps < LEAST_GAPS || watchedMillis < LEAST_CYCLES * longCycleMillis) {
      return Optional.empty();
    }
    Optional<Wake> verdict = verdict();
    gaps = 0;
    whileAwake = 0;
    briefCycles = 0;
    longCycles = 0;
    watchedMillis = 0;
    pausedMillis = 0;
    return verdict;
  }

  private void count(long gap) {
    boolean awake = maySampleAwake && isNear(gap, frameMillis);
    boolean brief = isNear(gap, briefCycleMillis);
    boolean full = isNear(gap, longCycleMillis);
    gaps++;
    whileAwake += awake && !brief ? 1 : 0;
    briefCycles += brief && !awake && !full ? 1 : 0;
    longCycles += full && !brief ? 1 : 0;
    watchedMillis += gap;
    pausedMillis += gap >= (1 - TOLERANCE) * sleepMillis ? gap : 0;
  }

  private Optional<Wake> verdict() {
    if (4 * whileAwake >= gaps) {
      double asleep = sleepMillis / (double) longCycleMillis;
      boolean sleepWouldShow = sleepMillis > 1.5 * frameMillis;
      return Optional.of(
          sleepWouldShow && pausedMillis < asleep / 2 * watchedMillis
              ? Wake.ENDLESS
              : Wake.SAMPLING);
    }
    if (whileAwake == 0 && 2 * briefCycles >= gaps) {
      return Optional.of(Wake.BRIEF);
    }
    // Where ST is as long as SP, a lost frame looks like a long cycle. So most gaps must be.
    return whileAwake == 0 && briefCycles == 0 && 4 * longCycles >= 3 * gaps
        ? Optional.of(Wake.IDLING)
        : Optional.empty();
  }

  private static boolean isNear(long gap, long expected) {
    return Math.abs(gap - expected) <= TOLERANCE * expected + JITTER_MILLIS;
  }
}
