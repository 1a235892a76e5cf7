package io.dormouse.radio.field;

import io.dormouse.analytics.model.Activity;
import io.dormouse.analytics.model.Battery;
import io.dormouse.analytics.model.Capabilities;
import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.Neighbour;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.model.RadioTraits;
import io.dormouse.analytics.model.Range;
import io.dormouse.analytics.model.Reading;
import io.dormouse.analytics.model.Report;
import io.dormouse.analytics.model.SlotPlan;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Seeded values of everything that travels, at the precision of the wire. */
final class Any {
  final Random random;

  Any(long seed) {
    random = new Random(seed);
  }

  /** Of every length, not nearly always the longest. */
  int count() {
    return random.nextInt(Integer.MAX_VALUE) >> random.nextInt(31);
  }

  NodeId id() {
    return random.nextBoolean()
        ? NodeId.ofExtended(random.nextLong())
        : NodeId.ofShort(count() & 0xFFFF);
  }

  VersionedSettings statement() {
    int critical = random.nextInt(100);
    SlotPlan slots =
        new SlotPlan(
            SlotPlan.Access.values()[random.nextInt(3)],
            random.nextInt(9),
            9 + random.nextInt(247),
            1 + random.nextInt(0xFFFF),
            new SlotPlan.Bands(critical, critical + random.nextInt(100)),
            upTo(SlotPlan.MAX_RESERVATIONS, this::reservation));
    NodeSettings all =
        NodeSettings.of(Knob.DUTY, new DutyCycle(1 + count() % 1_000_000))
            .with(Knob.DATA_WINDOW, count() % 1024)
            .with(Knob.SYNC_WINDOW, count() % 1024)
            .with(Knob.SYNCHRONIZER, id())
            .with(Knob.SOLE_SCHEDULE, random.nextBoolean())
            .with(Knob.SLOTS, slots)
            .with(Knob.TX_POWER_DBM, random.nextInt(71) - 40)
            .with(Knob.EVENT_HOLD, Duration.ofMillis(count() % 3_600_001))
            .with(Knob.REPORT_PERIOD, Duration.ofMillis(1000 + count() % 86_399_001))
            .with(Knob.WAKE_OFFSET, Duration.ofMillis(count() % 3_600_001))
            .with(Knob.BURST, 1 + random.nextInt(64))
            .with(Knob.PARENT, id())
            .with(Knob.CLOCK_AVERAGING, random.nextBoolean());
    return new VersionedSettings(random.nextInt(0x10000), all.only(knobs()::contains), knobs());
  }

  Capabilities capabilities() {
    int duty = 1 + random.nextInt(500_000);
    int window = random.nextInt(512);
    return new Capabilities(
        Capabilities.Kind.DORMOUSE,
        knobs(),
        new Range<>(new DutyCycle(duty), new DutyCycle(2 * duty)),
        new Range<>(window, 2 * window),
        upTo(16, this::dbm).stream().sorted().toList(),
        maybe(
            new RadioTraits(
                micros(1),
                micros(1),
                micros(1),
                micros(1),
                micros(1),
                count() / 1e6,
                count() / 1e6,
                count() / 1e6,
                count() / 1e6,
                dbm(),
                count())));
  }

  Report report() {
    List<NodeId> schedules = upTo(4, this::id);
    Supplier<NodeId> synchronizer =
        () -> schedules.isEmpty() || random.nextBoolean() ? id() : schedules.get(0);
    Activity activity =
        new Activity(
            micros(1000),
            micros(100),
            micros(100),
            micros(100),
            micros(1000),
            upTo(8, () -> random.nextInt(256)),
            maybe(micros(1000).plusMillis(1)),
            count(),
            count(),
            count(),
            count());
    return new Report(
        random.nextInt(0x10000),
        id(),
        random.nextInt(33),
        maybe(dbm()),
        new Battery(
            maybe(random.nextInt(5000) / 1000.0),
            maybe(random.nextInt(1_000_001) / 1e6),
            maybe(Math.abs(decimal()))),
        maybe((random.nextInt(2000) - 600) / 10.0),
        maybe(activity),
        schedules,
        upTo(24, () -> new Neighbour(id(), dbm(), maybe(synchronizer.get()))),
        maybe(Duration.ofSeconds(1 + count() % 86_400)));
  }

  ReadingField sample() {
    return new ReadingField(
        count(),
        micros(1000),
        random.nextBoolean(),
        upTo(3, () -> new Reading.Value("c" + random.nextInt(99), decimal())),
        random.nextBoolean());
  }

  private SlotPlan.Reservation reservation() {
    return new SlotPlan.Reservation(
        count() & 0xFFFF, 1 + random.nextInt(63), SlotPlan.Role.values()[random.nextInt(3)]);
  }

  private Set<Knob<?>> knobs() {
    return Knob.ALL.stream().filter(knob -> random.nextBoolean()).collect(Collectors.toSet());
  }

  private double decimal() {
    int mantissa = count() % 1_000_000_000 * (random.nextBoolean() ? 1 : -1);
    return Double.parseDouble(mantissa + "e" + (random.nextInt(13) - 8));
  }

  private int dbm() {
    return 20 - random.nextInt(140);
  }

  private Duration micros(long unit) {
    return Duration.ofNanos(count() * unit * 1000);
  }

  private <T> @Nullable T maybe(T value) {
    return random.nextInt(4) == 0 ? null : value;
  }

  private <T> List<T> upTo(int most, Supplier<T> item) {
    return Stream.generate(item).limit(random.nextInt(most + 1)).toList();
  }
}
