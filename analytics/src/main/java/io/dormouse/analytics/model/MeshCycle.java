package io.dormouse.analytics.model;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/**
 * The one cycle of a DigiMesh network in synchronous sleep, and the cycles that it can safely move
 * to.
 *
 * <p>The period is only ever doubled or halved. Any two periods are then whole multiples of each
 * other, so a node that misses any number of changes still wakes with the rest now and then. The
 * wake time makes up the duty cycles in between.
 *
 * @param shortestWake the least wake time of any other cycle
 * @param sleeps the bounds on the sleep of any other cycle
 */
public record MeshCycle(
    Duration sleep, Duration wake, Duration shortestWake, Range<Duration> sleeps) {
  private static final long SLEEP_UNIT_MILLIS = 10;

  public Duration period() {
    return sleep.plus(wake);
  }

  public DutyCycle duty() {
    return dutyOf(wake.toMillis(), period().toMillis());
  }

  /** The duty cycles that can be set, which include the one in force. */
  public Range<DutyCycle> duties() {
    List<Long> periods = periodsMillis();
    long shortest = periods.get(0);
    DutyCycle least = dutyOf(shortestWake.toMillis(), periods.get(periods.size() - 1));
    DutyCycle most = dutyOf(shortest - sleeps.min().toMillis(), shortest);
    return new Range<>(
        least.compareTo(duty()) < 0 ? least : duty(), most.compareTo(duty()) > 0 ? most : duty());
  }

  /** The cycle that a duty cycle brings: that of the shortest period whose wake is long enough. */
  public MeshCycle at(DutyCycle wanted) {
    double fraction = duties().clamp(wanted).fraction();
    long running = period().toMillis();
    if (Math.abs(fraction * running - wake.toMillis()) <= roundingMillis(running)) {
      return this;
    }
    List<Long> periods = periodsMillis();
    long period =
        periods.stream()
            .filter(each -> fraction * each + roundingMillis(each) >= shortestWake.toMillis())
            .findFirst()
            .orElse(periods.get(periods.size() - 1));
    long wakeMillis = Math.round(fraction * period - roundingMillis(period) / 2);
    return split(period, Math.max(shortestWake.toMillis(), wakeMillis));
  }

  /** This cycle with a longer wake. The period stays, unless no sleep would be left in it. */
  public MeshCycle withWakeOf(Duration longer) {
    long period = period().toMillis();
    while (period < longer.plus(sleeps.min()).toMillis()) {
      period *= 2;
    }
    return split(period, longer.toMillis());
  }

  /** The same period with a wake that is one unit of SP longer, or the next time shorter again. */
  public MeshCycle nudged() {
    long millis = wake.toMillis();
    boolean sleepIsLeast = sleep.minusMillis(SLEEP_UNIT_MILLIS).compareTo(sleeps.min()) < 0;
    boolean shorter =
        (sleepIsLeast || millis / SLEEP_UNIT_MILLIS % 2 == 1)
            && millis - SLEEP_UNIT_MILLIS >= shortestWake.toMillis();
    return split(period().toMillis(), millis + (shorter ? -SLEEP_UNIT_MILLIS : SLEEP_UNIT_MILLIS));
  }

  /** The least duty cycle whose period is no longer than this, or else of the shortest period. */
  public DutyCycle leastDutyWithin(Duration longestPeriod) {
    List<Long> periods = periodsMillis();
    long period =
        periods.stream()
            .filter(each -> each <= longestPeriod.toMillis())
            .reduce(periods.get(0), Math::max);
    return dutyOf(shortestWake.toMillis(), period);
  }

  /** Ascending, and never empty. The sleep in force is not held to the bounds. */
  private List<Long> periodsMillis() {
    long shortest = shortestWake.plus(sleeps.min()).toMillis();
    long longest = shortestWake.plus(sleeps.max()).toMillis();
    long period = Math.max(1, period().toMillis());
    longest = sleep.compareTo(sleeps.max()) > 0 ? Math.max(longest, period) : longest;
    while (period % 2 == 0 && period / 2 >= shortest) {
      period /= 2;
    }
    while (period < shortest) {
      period *= 2;
    }
    List<Long> periods = new ArrayList<>(List.of(period));
    for (period *= 2; period <= longest; period *= 2) {
      periods.add(period);
    }
    return periods;
  }

  /** SP counts tens of milliseconds, so the wake takes the remainder. */
  private MeshCycle split(long periodMillis, long leastWakeMillis) {
    long units = Math.max(1, (periodMillis - leastWakeMillis) / SLEEP_UNIT_MILLIS);
    Duration newSleep = Duration.ofMillis(units * SLEEP_UNIT_MILLIS);
    return new MeshCycle(
        newSleep, Duration.ofMillis(periodMillis).minus(newSleep), shortestWake, sleeps);
  }

  /** How far the unit of SP, and that of a duty cycle, can move a wake time. */
  private static double roundingMillis(long periodMillis) {
    return SLEEP_UNIT_MILLIS + periodMillis * DutyCycle.LEAST.fraction();
  }

  private static DutyCycle dutyOf(long wakeMillis, long periodMillis) {
    return DutyCycle.nearest(wakeMillis / (double) Math.max(1, periodMillis));
  }
}
