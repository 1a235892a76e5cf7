package io.dormouse.analytics.guard;

import io.dormouse.analytics.model.Capabilities;
import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.Range;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** The values that both the site and one node allow. */
record Bounds(Limits site, Capabilities node) {
  private static final String NOTHING = "no value within the site's limits";

  static boolean isWindow(Knob<?> knob) {
    return knob.equals(Knob.DATA_WINDOW) || knob.equals(Knob.SYNC_WINDOW);
  }

  /**
   * The allowed value nearest to one that is asked for; power rounds up. Empty if there is none.
   */
  <T> Optional<T> nearest(Knob<T> knob, T value) {
    Optional<?> nearest;
    if (value instanceof DutyCycle duty) {
      nearest = duty().map(range -> range.clamp(duty));
    } else if (value instanceof Duration time) {
      nearest = Optional.of(times(knob).clamp(time));
    } else if (value instanceof Integer dbm && hasLevels(knob)) {
      List<Integer> levels = levels();
      nearest =
          levels.stream()
              .filter(level -> level >= dbm)
              .findFirst()
              .or(() -> levels.stream().max(Integer::compare));
    } else if (value instanceof Integer number) {
      nearest = numbers(knob).map(range -> range.clamp(number));
    } else {
      nearest = Optional.of(value);
    }
    return nearest.map(knob::cast);
  }

  /** What is allowed, for a knob that has bounds. */
  String describe(Knob<?> knob) {
    if (knob.equals(Knob.DUTY)) {
      return duty().map(Range::toString).orElse(NOTHING);
    }
    if (hasLevels(knob)) {
      return levels().isEmpty() ? NOTHING : "one of " + levels();
    }
    if (isWindow(knob) || knob.equals(Knob.BURST) || knob.equals(Knob.TX_POWER_DBM)) {
      return numbers(knob).map(Range::toString).orElse(NOTHING);
    }
    return Durations.describe(times(knob).min()) + " to " + Durations.describe(times(knob).max());
  }

  private boolean hasLevels(Knob<?> knob) {
    return knob.equals(Knob.TX_POWER_DBM) && !node.txPowersDbm().isEmpty();
  }

  private List<Integer> levels() {
    return node.txPowersDbm().stream().filter(site.txPowerDbm()::contains).toList();
  }

  private Optional<Range<DutyCycle>> duty() {
    return overlap(site.duty(), node.duty());
  }

  private Optional<Range<Integer>> numbers(Knob<?> knob) {
    if (isWindow(knob)) {
      return overlap(site.contentionWindow(), node.contentionWindow());
    }
    return Optional.of(
        knob.equals(Knob.BURST) ? new Range<>(1, site.longestBurst()) : site.txPowerDbm());
  }

  private Range<Duration> times(Knob<?> knob) {
    if (knob.equals(Knob.REPORT_PERIOD)) {
      return site.reportPeriod();
    }
    return new Range<>(
        Duration.ZERO,
        knob.equals(Knob.EVENT_HOLD) ? site.longestEventHold() : Duration.ofHours(1));
  }

  private static <T extends Comparable<? super T>> Optional<Range<T>> overlap(
      Range<T> a, Range<T> b) {
    Range<T> within = new Range<>(a.clamp(b.min()), a.clamp(b.max()));
    return b.contains(within.min()) ? Optional.of(within) : Optional.empty();
  }
}
