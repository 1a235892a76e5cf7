package io.dormouse.analytics.model;

import java.time.Duration;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One thing that the gateway can set on a node.
 *
 * <p>The <em>plain</em> form of a value is what JSON and YAML hold: a number, text, boolean or map.
 */
public final class Knob<T> {
  /** Sets how often the listen window recurs. */
  public static final Knob<DutyCycle> DUTY =
      new Knob<>(
          "duty_percent",
          DutyCycle.class,
          DutyCycle::percent,
          plain -> DutyCycle.ofPercent(Plain.number(plain, 0.0001, 100)));

  /** The largest backoff before an RTS or data frame, in slots. */
  public static final Knob<Integer> DATA_WINDOW = whole("contention_window", 0, 1023);

  /** The largest backoff before a SYNC, in slots. */
  public static final Knob<Integer> SYNC_WINDOW = whole("sync_contention_window", 0, 1023);

  /** The schedule to adopt as the primary one, named by its synchronizer. */
  public static final Knob<NodeId> SYNCHRONIZER = node("synchronizer");

  /** Whether to drop all other schedules, once the neighbours on them have been told. */
  public static final Knob<Boolean> SOLE_SCHEDULE = flag("sole_schedule");

  public static final Knob<SlotPlan> SLOTS =
      new Knob<>("slots", SlotPlan.class, Plain::of, Plain::slotPlan);

  /** The power of DATA and ACK frames towards the parent. RTS, CTS and SYNC go at full power. */
  public static final Knob<Integer> TX_POWER_DBM = whole("tx_power_dbm", -40, 30);

  /** How long a critical reading keeps its route awake. Zero disarms event mode. */
  public static final Knob<Duration> EVENT_HOLD = seconds("event_hold_s", 0, 3600);

  /** The longest wait between two reports while something is changing. */
  public static final Knob<Duration> REPORT_PERIOD = seconds("report_period_s", 1, 86_400);

  /** Shifts the node's data windows within its schedule, so that a route wakes hop after hop. */
  public static final Knob<Duration> WAKE_OFFSET = seconds("wake_offset_s", 0, 3600);

  /** How many packets may follow one won contention. */
  public static final Knob<Integer> BURST = whole("burst", 1, 64);

  /** The neighbour to forward to while it answers. A node's own id leaves the choice to it. */
  public static final Knob<NodeId> PARENT = node("parent");

  /** Whether the node corrects its sleep time by its neighbours' mean clock offset. */
  public static final Knob<Boolean> CLOCK_AVERAGING = flag("clock_averaging");

  public static final List<Knob<?>> ALL =
      List.of(
          DUTY,
          DATA_WINDOW,
          SYNC_WINDOW,
          SYNCHRONIZER,
          SOLE_SCHEDULE,
          SLOTS,
          TX_POWER_DBM,
          EVENT_HOLD,
          REPORT_PERIOD,
          WAKE_OFFSET,
          BURST,
          PARENT,
          CLOCK_AVERAGING);

  private final String key;
  private final Class<T> type;
  private final Function<T, Object> toPlain;
  private final Function<Object, T> fromPlain;

  private Knob(
      String key, Class<T> type, Function<T, Object> toPlain, Function<Object, T> fromPlain) {
    this.key = key;
    this.type = type;
    this.toPlain = toPlain;
    this.fromPlain = fromPlain;
  }

  /** Finds a knob by its key, or says which keys there are. */
  public static Knob<?> named(String key) {
    return ALL.stream()
        .filter(knob -> knob.key.equals(key))
        .findFirst()
        .orElseThrow(
            () -> new IllegalArgumentException(key + ": no such setting; choose from " + ALL));
  }

  /** The name in JSON, YAML and series. */
  public String key() {
    return key;
  }

  public T cast(Object value) {
    return type.cast(value);
  }

  public Object toPlain(Object value) {
    return toPlain.apply(cast(value));
  }

  /** Reads a plain value, or says which field is wrong and what it allows. */
  public T fromPlain(Object plain) {
    try {
      return fromPlain.apply(plain);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(key + ": " + e.getMessage(), e);
    }
  }

  // Identity hashes would make the order of sets, and so simulated runs, differ from run to run.
  @Override
  public int hashCode() {
    return key.hashCode();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return this == other;
  }

  @Override
  public String toString() {
    return key;
  }

  private static Knob<Integer> whole(String key, int min, int max) {
    return new Knob<>(key, Integer.class, value -> value, plain -> Plain.whole(plain, min, max));
  }

  private static Knob<Duration> seconds(String key, double min, double max) {
    return new Knob<>(
        key,
        Duration.class,
        Durations::seconds,
        plain -> Duration.ofMillis(Math.round(Plain.number(plain, min, max) * 1000)));
  }

  private static Knob<NodeId> node(String key) {
    return new Knob<>(key, NodeId.class, NodeId::toString, Plain::nodeId);
  }

  private static Knob<Boolean> flag(String key) {
    return new Knob<>(key, Boolean.class, value -> value, Plain::flag);
  }
}
