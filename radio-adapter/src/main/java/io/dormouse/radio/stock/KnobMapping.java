package io.dormouse.radio.stock;

import io.dormouse.analytics.model.Capabilities;
import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.model.Range;
import io.dormouse.config.settings.StockNodeSettings;
import io.dormouse.radio.xbee.Generation;
import java.time.Duration;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * Turns one node's parameters into knobs, and knobs into the nearest parameters that are safe.
 *
 * @param tunable false for a node that is only listened to
 * @param reachableSleep the sleeps at which the coordinator can get a message to the node
 */
record KnobMapping(
    SleepModel model, boolean tunable, StockNodeSettings site, Range<Duration> reachableSleep) {
  /** The knobs that a stock node can have. */
  static final Map<Knob<?>, AtParameter> PARAMETERS =
      Map.of(
          Knob.DUTY, AtParameter.SLEEP_PERIOD,
          Knob.DATA_WINDOW, AtParameter.BACKOFF_EXPONENT,
          Knob.TX_POWER_DBM, AtParameter.POWER_LEVEL);

  /** What a node is taken to have until it has been asked, so that it can be commanded at once. */
  static final Capabilities ASSUMED =
      new Capabilities(
          Capabilities.Kind.STOCK_XBEE,
          PARAMETERS.keySet(),
          new Range<>(DutyCycle.LEAST, DutyCycle.ALWAYS_ON),
          new Range<>(0, 31),
          List.of(),
          null);

  private static final int LARGEST_EXPONENT = 5;
  private static final int LARGEST_LEGACY_EXPONENT = 3;

  Capabilities capabilities() {
    if (!tunable) {
      return Capabilities.unknown(Capabilities.Kind.STOCK_XBEE);
    }
    Set<Knob<?>> knobs = new HashSet<>(inForce().knobs());
    Range<DutyCycle> duty = ASSUMED.duty();
    if (model.cycle().isPresent()) {
      Range<Duration> sleep = sleepRange();
      duty = new Range<>(duty(sleep.max()), duty(sleep.min()));
    } else {
      knobs.remove(Knob.DUTY);
    }
    return new Capabilities(
        Capabilities.Kind.STOCK_XBEE,
        knobs,
        duty,
        new Range<>(0, window(largestExponent())),
        atValues().powerLevelsDbm(),
        null);
  }

  NodeSettings inForce() {
    if (!tunable) {
      return NodeSettings.NONE;
    }
    NodeSettings settings =
        model.neverSleeps()
            ? NodeSettings.of(Knob.DUTY, DutyCycle.ALWAYS_ON)
            : model
                .cycle()
                .map(cycle -> NodeSettings.of(Knob.DUTY, cycle.duty()))
                .orElse(NodeSettings.NONE);
    long exponent = atValues().get(AtParameter.BACKOFF_EXPONENT).orElse(Long.MAX_VALUE);
    if (exponent <= LARGEST_EXPONENT) {
      settings = settings.with(Knob.DATA_WINDOW, window((int) exponent));
    }
    return settings.with(
        atValues()
            .powerDbm()
            .map(dbm -> NodeSettings.of(Knob.TX_POWER_DBM, dbm))
            .orElse(NodeSettings.NONE));
  }

  /** The value for each supported knob that is wanted and is not in force, SP and RN before PL. */
  Map<AtParameter, Long> changes(NodeSettings wanted) {
    NodeSettings open = wanted.only(capabilities()::supports).differingFrom(inForce());
    Map<AtParameter, Long> values = new EnumMap<>(AtParameter.class);
    open.get(Knob.DUTY).ifPresent(duty -> values.put(AtParameter.SLEEP_PERIOD, sleepTens(duty)));
    open.get(Knob.DATA_WINDOW)
        .ifPresent(window -> values.put(AtParameter.BACKOFF_EXPONENT, exponent(window)));
    open.get(Knob.TX_POWER_DBM).ifPresent(dbm -> values.put(AtParameter.POWER_LEVEL, level(dbm)));
    values
        .entrySet()
        .removeIf(to -> atValues().get(to.getKey()).equals(Optional.of(to.getValue())));
    return values;
  }

  int powerLevel() {
    return atValues().get(AtParameter.POWER_LEVEL).orElseThrow().intValue();
  }

  /** Whether a node that is now heard at this strength may go one power level down. */
  boolean hasMarginBelow(int rssiDbm) {
    List<Integer> levels = atValues().powerLevelsDbm();
    int stepDb = levels.get(powerLevel()) - levels.get(powerLevel() - 1);
    return rssiDbm - stepDb >= site.weakestRssi();
  }

  /** Includes the period in force, which is never forced into the site's bounds. */
  private Range<Duration> sleepRange() {
    Duration now = atValues().sleepPeriod().orElseThrow();
    Duration largest = atValues().generation().orElse(Generation.S1).longestSleep();
    Duration longest =
        Durations.min(site.longestSleep(), Durations.min(largest, reachableSleep.max()));
    Duration shortest = Durations.max(site.shortestSleep(), reachableSleep.min());
    return new Range<>(Durations.min(shortest, now), Durations.max(longest, now));
  }

  private DutyCycle duty(Duration sleep) {
    return model.cycle().orElseThrow().withSleep(sleep).duty();
  }

  private long sleepTens(DutyCycle duty) {
    Duration sleep = sleepRange().clamp(model.cycle().orElseThrow().withDuty(duty).sleep());
    return Math.max(1, Math.round(Durations.seconds(sleep) * 100));
  }

  private long exponent(int window) {
    return Math.min(largestExponent(), Integer.SIZE - Integer.numberOfLeadingZeros(window));
  }

  private long level(int dbm) {
    List<Integer> levels = atValues().powerLevelsDbm();
    return Math.min(levels.size() - 1L, levels.stream().filter(level -> level < dbm).count());
  }

  private int largestExponent() {
    return atValues().generation().equals(Optional.of(Generation.XBEE3))
        ? LARGEST_EXPONENT
        : LARGEST_LEGACY_EXPONENT;
  }

  private AtValues atValues() {
    return model.atValues();
  }

  private static int window(int exponent) {
    return (1 << exponent) - 1;
  }
}
