package io.dormouse.gateway.watch;

import static java.util.Objects.requireNonNull;

import io.dormouse.analytics.alert.Thresholds;
import io.dormouse.analytics.alert.Vitals;
import io.dormouse.analytics.energy.BatteryType;
import io.dormouse.analytics.model.Battery;
import io.dormouse.analytics.model.Capabilities;
import io.dormouse.analytics.model.Fleet;
import io.dormouse.analytics.model.Neighbour;
import io.dormouse.analytics.model.Node;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.model.Reading;
import io.dormouse.analytics.model.Report;
import io.dormouse.analytics.model.Targets;
import io.dormouse.analytics.model.Traffic;
import io.dormouse.gateway.journal.Entry;
import io.dormouse.gateway.journal.Recorder;
import io.dormouse.radio.DurableMap;
import io.dormouse.radio.time.VirtualScheduler;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A desk and a watch in virtual time, over nodes that each report once a minute. */
final class Site implements Recorder {
  static final String RADIO = "main";

  final List<Entry> entries = new ArrayList<>();
  final Map<NodeId, Node> nodes = new TreeMap<>();
  final Map<NodeId, Thresholds> thresholds = new HashMap<>();
  VirtualScheduler scheduler = new VirtualScheduler(Instant.parse("2025-01-01T00:00:00Z"));
  Vitals vitals = Vitals.HEALTHY;

  private final Map<String, DurableMap> state = new HashMap<>();
  BatteryWatch batteries = newWatch();
  AlertDesk desk = newDesk();

  static NodeId id(int node) {
    return NodeId.ofShort(node);
  }

  static Report report(Battery battery, int parent, int hops, int... neighbours) {
    return new Report(
        0,
        id(parent),
        hops,
        null,
        battery,
        null,
        null,
        List.of(),
        IntStream.of(neighbours).mapToObj(other -> new Neighbour(id(other), -70, null)).toList(),
        Duration.ofMinutes(1));
  }

  void restartAfter(Duration downtime) {
    scheduler = new VirtualScheduler(scheduler.now().plus(downtime));
    batteries = newWatch();
    desk = newDesk();
  }

  void hearVolts(int node, double... volts) {
    for (double value : volts) {
      hear(node, report(new Battery(value, null, null), 0, 1));
    }
  }

  void hearGauge(int node, double charge) {
    hear(node, report(new Battery(null, charge, null), 0, 1));
  }

  void hearAll(int count) {
    IntStream.rangeClosed(1, count).forEach(node -> hearGauge(node, 0.9));
  }

  void hear(int node, Report report) {
    Node known = nodes.get(id(node));
    put(id(node), report, known == null ? Traffic.NONE : known.traffic());
    batteries.observe(id(node), scheduler.now(), report, null);
    desk.check(id(node), report);
  }

  void hearReading(int node, Duration latency, int missedBefore) {
    Node known = requireNonNull(nodes.get(id(node)));
    Reading reading = new Reading(List.of(), latency, false, missedBefore);
    put(id(node), known.report(), known.traffic().plus(reading, scheduler.now()));
  }

  /** Lets minutes pass, with a review every 20 s and the given reports at the start of each. */
  void run(int minutes, IntConsumer reports) {
    for (int minute = 0; minute < minutes; minute++) {
      reports.accept(minute);
      for (int i = 0; i < 3; i++) {
        scheduler.advance(Duration.ofSeconds(20));
        desk.review(Map.of(RADIO, Fleet.of(scheduler.now(), id(0), nodes.values())), vitals);
      }
    }
  }

  void runSilent(int minutes) {
    run(minutes, minute -> {});
  }

  /** What was published, as "battery-low.0001 firing". */
  List<String> published() {
    return entries.stream().map(e -> e.fields().get("id") + " " + e.fields().get("state")).toList();
  }

  @Override
  public void append(Entry entry) {
    entries.add(entry);
  }

  @Override
  public DurableMap state(String name) {
    return state.computeIfAbsent(name, key -> DurableMap.inMemory());
  }

  private BatteryWatch newWatch() {
    return new BatteryWatch(state("batteries"), node -> BatteryType.DEFAULT);
  }

  private AlertDesk newDesk() {
    return new AlertDesk(
        this, scheduler, batteries, node -> thresholds.getOrDefault(node, Thresholds.DEFAULT));
  }

  private void put(NodeId id, @Nullable Report report, Traffic traffic) {
    Instant now = scheduler.now();
    NodeSettings none = NodeSettings.NONE;
    Capabilities capabilities = Capabilities.unknown(Capabilities.Kind.DORMOUSE);
    nodes.put(
        id,
        new Node(
            id,
            capabilities,
            now,
            report,
            now,
            traffic,
            null,
            Targets.DEFAULT,
            none,
            none,
            none,
            none,
            true));
  }
}
