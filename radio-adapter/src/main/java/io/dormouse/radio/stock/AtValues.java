package io.dormouse.radio.stock;

import io.dormouse.radio.xbee.Firmware;
import io.dormouse.radio.xbee.Generation;
import io.dormouse.radio.xbee.PowerLevels;
import java.time.Duration;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.Stream;

/** The latest that one node has said about each of its parameters. */
final class AtValues {
  /** No parameter is longer than 32 bits; the cap keeps arithmetic on a garbled one in range. */
  private static final long LARGEST = 0xFFFF_FFFFL;

  private static final long CYCLIC_SLEEP = 4;
  private static final long CYCLIC_SLEEP_WITH_PIN = 5;
  private static final int POWER_LEVELS = 5;
  private static final long NO_POLL = 0x001;
  private static final long NO_WAKE_SAMPLE = 0x002;
  private static final long ALWAYS_WAKE_FOR_ST = 0x100;

  private final Map<AtParameter, Optional<Long>> values = new EnumMap<>(AtParameter.class);
  private List<Integer> levelsDbm = List.of();

  /** An empty value means that the module lacks the parameter. */
  void put(AtParameter parameter, OptionalLong value) {
    values.put(
        parameter, value.isPresent() ? Optional.of(value.getAsLong() & LARGEST) : Optional.empty());
  }

  Optional<Long> get(AtParameter parameter) {
    return values.getOrDefault(parameter, Optional.empty());
  }

  boolean isAnswered(AtParameter parameter) {
    return values.containsKey(parameter);
  }

  Optional<Generation> generation() {
    return get(AtParameter.HARDWARE).flatMap(Generation::ofHardware);
  }

  Optional<Firmware> firmware() {
    return get(AtParameter.HARDWARE)
        .flatMap(hardware -> Firmware.of(hardware, get(AtParameter.FIRMWARE)));
  }

  /** Empty unless both the levels and the one in force are known. */
  List<Integer> powerLevelsDbm() {
    long level = get(AtParameter.POWER_LEVEL).orElse(LARGEST);
    if (level >= POWER_LEVELS) {
      return List.of();
    }
    List<Integer> fitting =
        PowerLevels.at(
            get(AtParameter.HARDWARE).orElse(0L), (int) level, get(AtParameter.OPERATING_POWER));
    // A PRO shows itself only at some levels, and stays one at the others.
    if (levelsDbm.isEmpty()
        || (!fitting.isEmpty() && Collections.max(fitting) > Collections.max(levelsDbm))) {
      levelsDbm = fitting;
    }
    return levelsDbm;
  }

  /** By the module's own word where it gives one, since a channel may cap it. */
  Optional<Integer> powerDbm() {
    List<Integer> levels = powerLevelsDbm();
    return levels.isEmpty()
        ? Optional.empty()
        : get(AtParameter.OPERATING_POWER)
            .map(dbm -> (int) dbm.byteValue())
            .or(() -> get(AtParameter.POWER_LEVEL).map(level -> levels.get(level.intValue())));
  }

  /** The values that a power cycle would put back. */
  List<Optional<Long>> tunable() {
    return Stream.of(
            AtParameter.SLEEP_MODE,
            AtParameter.SLEEP_PERIOD,
            AtParameter.BACKOFF_EXPONENT,
            AtParameter.POWER_LEVEL)
        .map(this::get)
        .toList();
  }

  boolean isAlwaysOn() {
    return get(AtParameter.SLEEP_MODE).orElse(LARGEST) == 0;
  }

  /** SP, if the node is in cyclic sleep and polls when it wakes. */
  Optional<Duration> sleepPeriod() {
    long mode = get(AtParameter.SLEEP_MODE).orElse(0L);
    boolean polls = (mode == CYCLIC_SLEEP || mode == CYCLIC_SLEEP_WITH_PIN) && !hasOption(NO_POLL);
    return get(AtParameter.SLEEP_PERIOD).filter(tens -> polls).map(t -> Duration.ofMillis(10 * t));
  }

  Duration timeBeforeSleep() {
    return Duration.ofMillis(get(AtParameter.TIME_BEFORE_SLEEP).orElse(0L));
  }

  /** Zero while it is unknown, or sampling is off. */
  Duration sampleInterval() {
    return Duration.ofMillis(get(AtParameter.SAMPLE_INTERVAL).orElse(0L));
  }

  /** The time between two frames of samples while the node is awake; zero if sampling is off. */
  Duration frameInterval() {
    return sampleInterval().multipliedBy(setsPerFrame());
  }

  /** The time that it takes to collect the sets of one frame. */
  Duration collectingTime() {
    return sampleInterval().multipliedBy(setsPerFrame() - 1);
  }

  boolean samplesOnWaking() {
    return !hasOption(NO_WAKE_SAMPLE);
  }

  boolean alwaysWakesForSt() {
    return hasOption(ALWAYS_WAKE_FOR_ST);
  }

  private int setsPerFrame() {
    return (int) Math.max(1, Math.min(0xFF, get(AtParameter.SETS_PER_FRAME).orElse(1L)));
  }

  private boolean hasOption(long bit) {
    return (get(AtParameter.SLEEP_OPTIONS).orElse(0L) & bit) != 0;
  }
}
