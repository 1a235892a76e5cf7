package io.dormouse.analytics.auto;

import io.dormouse.analytics.model.Activity;
import io.dormouse.analytics.model.Battery;
import io.dormouse.analytics.model.Capabilities;
import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.Neighbour;
import io.dormouse.analytics.model.Node;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.model.RadioTraits;
import io.dormouse.analytics.model.Range;
import io.dormouse.analytics.model.Report;
import io.dormouse.analytics.model.Targets;
import io.dormouse.analytics.model.Traffic;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A node with a CC2420 that a test describes field by field. It starts at 2 %, under the sink. */
final class Sensor {
  private static final RadioTraits RADIO =
      new RadioTraits(
          Duration.ofNanos(34_176_000),
          Duration.ofSeconds(30),
          Duration.ofNanos(320_000),
          Duration.ofNanos(4_768_000),
          Duration.ofNanos(1_200_000),
          52.2,
          56.4,
          56.4,
          0.06,
          -95,
          50);

  static final NodeSettings BUILT_WITH =
      NodeSettings.of(Knob.DUTY, DutyCycle.ofPercent(2))
          .with(Knob.DATA_WINDOW, 63)
          .with(Knob.SYNC_WINDOW, 31)
          .with(Knob.WAKE_OFFSET, Duration.ZERO)
          .with(Knob.BURST, 1)
          .with(Knob.TX_POWER_DBM, 0);

  final NodeId id;
  final Map<Sensor, Integer> hears = new LinkedHashMap<>();
  Capabilities.Kind kind = Capabilities.Kind.DORMOUSE;
  Set<Knob<?>> knobs = Set.copyOf(Knob.ALL);
  @Nullable Sensor parent;
  NodeSettings confirmed = BUILT_WITH;
  NodeSettings desired = NodeSettings.NONE;
  NodeSettings pinned = NodeSettings.NONE;
  Targets targets = new Targets(Duration.ofSeconds(10), 0.99, null);
  Traffic traffic = Traffic.NONE;
  Duration every = Duration.ofMinutes(5);
  Instant readAt = Instant.EPOCH;
  Instant reportedAt = Instant.EPOCH;

  /** How old its readings are on arrival; null for about what the target allows. */
  @Nullable Duration latency;

  double charge = 1;
  int retriesPerTenPackets = 4;
  int dropped;
  int queued;
  boolean obeys = true;

  Sensor(int address) {
    id = NodeId.ofShort(address);
  }

  Sensor under(Sensor relay) {
    parent = relay;
    return near(relay);
  }

  Sensor near(Sensor other) {
    hears.put(other, -90);
    other.hears.put(this, -90);
    return this;
  }

  <T> T get(Knob<T> knob) {
    return confirmed.get(knob).orElseThrow();
  }

  double duty() {
    return get(Knob.DUTY).percent();
  }

  /** A stock sleeper is awake for 30 ms, and reports at each wake. */
  Duration silence() {
    return kind == Capabilities.Kind.STOCK_XBEE
        ? Durations.ofSeconds(0.03 / get(Knob.DUTY).fraction())
        : Duration.ofMinutes(1);
  }

  Node node() {
    boolean stock = kind == Capabilities.Kind.STOCK_XBEE;
    NodeId schedule = NodeId.ofShort(1);
    Duration none = Duration.ZERO;
    Activity activity =
        new Activity(
            Duration.ofMinutes(1),
            none,
            none,
            none,
            none,
            List.of(queued),
            null,
            10,
            10,
            retriesPerTenPackets,
            dropped);
    Report report =
        new Report(
            0,
            parent == null ? NodeId.COORDINATOR : parent.id,
            parent == null ? 1 : 2,
            parent == null ? -60 : hears.get(parent),
            new Battery(null, charge, 27_000.0),
            null,
            activity,
            stock ? List.of() : List.of(schedule),
            hears.entrySet().stream()
                .map(other -> new Neighbour(other.getKey().id, other.getValue(), schedule))
                .toList(),
            silence());
    return new Node(
        id,
        new Capabilities(
            kind,
            knobs,
            new Range<>(DutyCycle.ofPercent(0.1139), DutyCycle.ALWAYS_ON),
            new Range<>(0, 1023),
            List.of(-25, -15, -10, -5, 0),
            stock ? null : RADIO),
        reportedAt,
        report,
        reportedAt,
        traffic,
        charge,
        targets,
        desired,
        confirmed,
        BUILT_WITH,
        pinned,
        desired.differingFrom(confirmed).isEmpty());
  }
}
