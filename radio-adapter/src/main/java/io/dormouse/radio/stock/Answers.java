package io.dormouse.radio.stock;

import io.dormouse.analytics.model.Durations;
import io.dormouse.radio.xbee.Generation;
import io.dormouse.radio.xbee.PowerLevels;
import java.time.Duration;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;

/** The latest that one node has said about each of its parameters. */
final class Answers {
  /** No parameter is longer than 32 bits; the cap keeps arithmetic on a garbled one in range. */
  private static final long LARGEST = 0xFFFF_FFFFL;

  private static final long CYCLIC_SLEEP = 4;
  private static final long CYCLIC_SLEEP_WITH_PIN = 5;
  private static final long NO_POLL = 0x001;
  private static final long NO_WAKE_SAMPLE = 0x002;
  private static final long ALWAYS_WAKE_FOR_ST = 0x100;

  private final Map<Parameter, Optional<Long>> values = new EnumMap<>(Parameter.class);

  /** An empty value means that the module lacks the parameter. */
  void put(Parameter parameter, OptionalLong value) {
    values.put(
        parameter, value.isPresent() ? Optional.of(value.getAsLong() & LARGEST) : Optional.empty());
  }

  Optional<Long> get(Parameter parameter) {
    return values.getOrDefault(parameter, Optional.empty());
  }

  boolean isAnswered(Parameter parameter) {
    return values.containsKey(parameter);
  }

  Optional<Generation> generation() {
    return get(Parameter.HARDWARE).flatMap(Generation::ofHardware);
  }

  /** Empty unless both the levels and the one in force are known. */
  List<Integer> powerLevelsDbm() {
    List<Integer> levels =
        PowerLevels.of(get(Parameter.HARDWARE).orElse(0L), get(Parameter.PEAK_POWER));
    return get(Parameter.POWER_LEVEL).orElse(LARGEST) < levels.size() ? levels : List.of();
  }

  boolean isAlwaysOn() {
    return get(Parameter.SLEEP_MODE).orElse(LARGEST) == 0;
  }

  /** SP, if the node is in cyclic sleep and polls when it wakes. */
  Optional<Duration> sleepPeriod() {
    long mode = get(Parameter.SLEEP_MODE).orElse(0L);
    boolean polls = (mode == CYCLIC_SLEEP || mode == CYCLIC_SLEEP_WITH_PIN) && !hasOption(NO_POLL);
    return get(Parameter.SLEEP_PERIOD).filter(tens -> polls).map(t -> Duration.ofMillis(10 * t));
  }

  Duration timeBeforeSleep() {
    return Duration.ofMillis(get(Parameter.TIME_BEFORE_SLEEP).orElse(0L));
  }

  /** Zero while it is unknown, or sampling is off. */
  Duration sampleInterval() {
    return Duration.ofMillis(get(Parameter.SAMPLE_INTERVAL).orElse(0L));
  }

  /** How long the node is awake in a cycle in which it is sent nothing. */
  Duration wakeTime(Duration usual) {
    Duration sampling = sampleInterval().multipliedBy(setsPerFrame() - 1);
    return sampling.plus(hasOption(ALWAYS_WAKE_FOR_ST) ? timeBeforeSleep() : usual);
  }

  /** The longest wait for the next frame of samples; empty for a node with no such rhythm. */
  Optional<Duration> longestSilence(Duration usualWake) {
    Duration frame = sampleInterval().multipliedBy(setsPerFrame());
    if (frame.isZero() || isAlwaysOn()) {
      return Optional.of(frame).filter(wait -> !wait.isZero());
    }
    return sleepPeriod()
        .filter(sleep -> !hasOption(NO_WAKE_SAMPLE))
        .map(sleep -> sleep.plus(wakeTime(usualWake)).plus(timeBeforeSleep()))
        .map(cycle -> Durations.max(cycle, frame));
  }

  private int setsPerFrame() {
    return (int) Math.max(1, Math.min(0xFF, get(Parameter.SETS_PER_FRAME).orElse(1L)));
  }

  private boolean hasOption(long bit) {
    return (get(Parameter.SLEEP_OPTIONS).orElse(0L) & bit) != 0;
  }
}
