package io.dormouse.analytics.rule;

import static io.dormouse.analytics.model.Capabilities.Kind.DORMOUSE;
import static io.dormouse.analytics.model.Capabilities.Kind.STOCK_XBEE;

import io.dormouse.analytics.model.Activity;
import io.dormouse.analytics.model.Battery;
import io.dormouse.analytics.model.Capabilities;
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
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A node that a test describes field by field. It starts settled, at 10 %, under the sink. */
public final class Mote {
  private static final RadioTraits RADIO =
      new RadioTraits(
          Duration.ofMillis(100),
          Duration.ofSeconds(40),
          Duration.ofMillis(1),
          Duration.ofMillis(50),
          Duration.ofMillis(2),
          60,
          50,
          40,
          0.1,
          -95,
          50);
  private static final NodeSettings BUILT_WITH =
      NodeSettings.of(Knob.DUTY, DutyCycle.ofPercent(10))
          .with(Knob.DATA_WINDOW, 63)
          .with(Knob.SYNC_WINDOW, 31)
          .with(Knob.TX_POWER_DBM, 0);

  public final NodeId id;
  public final Map<Mote, Integer> hears = new LinkedHashMap<>();
  public Capabilities capabilities =
      new Capabilities(
          DORMOUSE,
          Set.copyOf(Knob.ALL),
          new Range<>(DutyCycle.ofPercent(0.01), DutyCycle.ALWAYS_ON),
          new Range<>(1, 255),
          List.of(-25, -15, -10, -5, -1, 0),
          RADIO);
  public NodeId parent = NodeId.COORDINATOR;
  public @Nullable Integer rssiDbm = -60;
  public @Nullable NodeId sinkSchedule;
  public List<NodeId> schedules = List.of(NodeId.ofShort(1));
  public NodeSettings initial = BUILT_WITH;
  public NodeSettings confirmed = BUILT_WITH;
  public NodeSettings desired = NodeSettings.NONE;
  public NodeSettings pinned = NodeSettings.NONE;
  public boolean settled = true;
  public Instant reportedAt = Instant.EPOCH;
  public Traffic traffic = Traffic.NONE;
  public @Nullable Double charge;
  public @Nullable Duration interArrival;
  public List<Integer> queue = List.of(0, 0, 0, 0, 0);
  public int delayMillis = 1500;
  public int busyPercent = 20;
  public int received = 10;

  Mote(int id) {
    this.id = NodeId.ofShort(id);
  }

  public Mote under(Mote relay) {
    parent = relay.id;
    return near(relay, -60);
  }

  public Mote near(Mote other, int rssi) {
    hears.put(other, rssi);
    other.hears.put(this, rssi);
    return this;
  }

  public Mote following(int... synchronizers) {
    schedules = Arrays.stream(synchronizers).mapToObj(NodeId::ofShort).toList();
    return this;
  }

  public Mote stock() {
    capabilities =
        new Capabilities(
            STOCK_XBEE,
            Set.of(Knob.DUTY, Knob.DATA_WINDOW, Knob.TX_POWER_DBM),
            capabilities.duty(),
            new Range<>(0, 7),
            List.of(-10, -6, -4, -2, 0),
            null);
    confirmed = BUILT_WITH.only(capabilities::supports).with(Knob.DATA_WINDOW, 3);
    return following();
  }

  public <T> Mote set(Knob<T> knob, T value) {
    desired = desired.with(knob, value);
    confirmed = confirmed.with(knob, value);
    return this;
  }

  public <T> T get(Knob<T> knob) {
    return confirmed.get(knob).orElseThrow();
  }

  public double duty() {
    return get(Knob.DUTY).percent();
  }

  public Node node() {
    List<Neighbour> neighbours = new ArrayList<>();
    hears.forEach(
        (other, rssi) ->
            neighbours.add(
                new Neighbour(other.id, rssi, other.schedules.stream().findFirst().orElse(null))));
    if (parent.equals(NodeId.COORDINATOR) && rssiDbm != null) {
      neighbours.add(new Neighbour(parent, rssiDbm, sinkSchedule));
    }
    // Awake for 10 s of 100, with a quarter of the busy time spent transmitting.
    Activity activity =
        new Activity(
            Duration.ofSeconds(100),
            Duration.ofMillis(75L * busyPercent),
            Duration.ofMillis(25L * busyPercent),
            Duration.ofMillis(100L * (100 - busyPercent)),
            Duration.ofMillis(delayMillis),
            queue,
            interArrival,
            received,
            received,
            0,
            0);
    Report report =
        new Report(
            0,
            parent,
            1,
            rssiDbm,
            new Battery(null, charge, 1000.0),
            null,
            capabilities.kind() == DORMOUSE ? activity : null,
            schedules,
            neighbours,
            Duration.ofMinutes(1));
    return new Node(
        id,
        capabilities,
        reportedAt,
        report,
        reportedAt,
        traffic,
        charge,
        Targets.DEFAULT,
        desired,
        confirmed,
        initial,
        pinned,
        settled);
  }
}
