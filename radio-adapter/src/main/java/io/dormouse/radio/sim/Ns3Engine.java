package io.dormouse.radio.sim;

import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.model.Reading;
import io.dormouse.radio.Air;
import io.dormouse.radio.Coordinator;
import io.dormouse.radio.field.SiteKey;
import io.dormouse.radio.time.Scheduler;
import io.dormouse.radio.time.VirtualScheduler;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The real firmware on ns-3's radio, in lock-step with the gateway. ns-3 runs ahead only as far as
 * the gateway has nothing to do, and stops as soon as it has something to tell.
 */
final class Ns3Engine implements Engine {
  /** A reading's value counts its node's readings, which tells each from all others. */
  private static final String CHANNEL = "count";

  private static final Duration LONGEST_STEP = Duration.ofSeconds(1);
  private static final List<Coordinator.Delivery> OUTCOMES =
      List.of(
          Coordinator.Delivery.ACKNOWLEDGED,
          Coordinator.Delivery.NO_ACK,
          Coordinator.Delivery.CHANNEL_BUSY);

  private final ScenarioRun run;
  private final VirtualScheduler scheduler;
  private final Ns3Process harness;
  private final List<Sensor> sensors = new ArrayList<>();
  private final Deque<Consumer<Coordinator.Delivery>> awaitedOutcomes = new ArrayDeque<>();
  private Air.Receiver coordinator = (neighbour, rssiDbm, payload) -> {};
  private Scheduler.Timer nextStep = Scheduler.Timer.NONE;
  private Duration startedAt = Duration.ZERO;

  Ns3Engine(ScenarioRun run, VirtualScheduler scheduler, SiteKey siteKey, Path checkout) {
    Ns3Site.check(run.scenario);
    this.run = run;
    this.scheduler = scheduler;
    for (int node = 1; node < run.scenario.topology().nodes(); node++) {
      sensors.add(new Sensor());
    }
    harness = new Ns3Process(checkout);
    Ns3Site.build(harness, run, siteKey);
    run.statistics.meter(
        () ->
            Stream.concat(Stream.of(RadioUsage.NONE), describe().stream().map(Ns3Node::usage))
                .toList());
  }

  @Override
  public void attach(Air.Receiver receiver) {
    coordinator = receiver;
  }

  @Override
  public void transmit(NodeId neighbour, byte[] payload, Consumer<Coordinator.Delivery> outcome) {
    awaitedOutcomes.add(outcome);
    harness.order("send", neighbour.address(), HexFormat.of().formatHex(payload));
  }

  @Override
  public void fitBattery(int node, double joules, double charge) {
    sensor(node).capacityJoules = joules;
    sensor(node).initialJoules = joules * charge;
    harness.order("battery", node, joules, charge);
  }

  /** They have to find each other, as real nodes do. */
  @Override
  public void bootTogether(List<Integer> nodes) {
    nodes.forEach(this::boot);
  }

  /** A node that is running starts afresh, with nothing but its flash. */
  @Override
  public void boot(int node) {
    if (!isDead(node)) {
      sensor(node).bootedAt = run.eventQueue.nanos();
      harness.order("boot", node);
    }
  }

  @Override
  public void kill(int node) {
    sensor(node).killed = true;
    harness.order("kill", node);
  }

  @Override
  public boolean isDead(int node) {
    return wasKilled(node) || sensor(node).emptiedAt != EventQueue.NEVER;
  }

  @Override
  public boolean wasKilled(int node) {
    return sensor(node).killed && sensor(node).emptiedAt == EventQueue.NEVER;
  }

  @Override
  public void disturb(int node, double undisturbed) {
    harness.order("disturb", node, undisturbed);
  }

  @Override
  public Optional<Reading.Value> read(int node, boolean critical, double noise) {
    Sensor sensor = sensor(node);
    if (isDead(node) || sensor.bootedAt == EventQueue.NEVER) {
      return Optional.empty();
    }
    int serial = sensor.readings++;
    sensor.underWay.put(serial, run.statistics.onTaken(critical));
    harness.order("read", node, serial, critical ? 1 : 0);
    return Optional.of(new Reading.Value(CHANNEL, serial));
  }

  @Override
  public void impose(int node, NodeSettings settings) {
    throw new UnsupportedOperationException("the firmware takes settings only from a gateway");
  }

  @Override
  public void start() {
    startedAt = scheduler.uptime();
    nextStep = scheduler.schedule(Duration.ZERO, this::step);
  }

  /** One that has been lost on the way counts too, since the gateway may yet ask for it. */
  @Override
  public boolean holdsReadings() {
    return IntStream.rangeClosed(1, sensors.size())
        .anyMatch(node -> !isDead(node) && !sensor(node).underWay.isEmpty());
  }

  @Override
  public List<NodeTruth> truths() {
    List<Ns3Node> nodes = describe();
    Placement.Point origin = run.placement.position(0);
    List<NodeTruth> truths = new ArrayList<>();
    truths.add(
        new NodeTruth(
            NodeId.COORDINATOR,
            origin.x(),
            origin.y(),
            true,
            false,
            null,
            0,
            NodeSettings.of(Knob.DUTY, DutyCycle.ALWAYS_ON),
            List.of(),
            Duration.ZERO,
            0,
            1,
            0,
            Double.POSITIVE_INFINITY,
            new EnumMap<>(Cause.class)));
    IntStream.rangeClosed(1, nodes.size()).forEach(node -> truths.add(truth(node, nodes)));
    return truths;
  }

  @Override
  public void close() {
    nextStep.cancel();
    harness.close();
  }

  private void step() {
    Duration idle = scheduler.idleFor(LONGEST_STEP);
    if (idle.isZero()) {
      nextStep = scheduler.schedule(Duration.ZERO, this::step);
      return;
    }
    Duration now = scheduler.uptime().minus(startedAt);
    harness.order("run", now.plus(idle).toNanos());
    List<String[]> news = new ArrayList<>();
    String[] line = harness.answer();
    for (; !line[0].equals("at"); line = harness.answer()) {
      news.add(line);
    }
    nextStep =
        scheduler.schedule(
            Duration.ofNanos(Long.parseLong(line[1])).minus(now),
            () -> {
              run.eventQueue.catchUp();
              news.forEach(this::take);
              step();
            });
  }

  private void take(String[] news) {
    int subject = Integer.parseInt(news[1]);
    switch (news[0]) {
      case "heard" ->
          coordinator.receive(
              NodeId.ofShort(subject), Integer.parseInt(news[2]), HexFormat.of().parseHex(news[3]));
      case "outcome" -> awaitedOutcomes.remove().accept(OUTCOMES.get(subject));
      case "reading" ->
          Optional.ofNullable(sensor(subject).underWay.remove(Integer.valueOf(news[2])))
              .ifPresent(run.statistics::onArrival);
      case "control" -> run.statistics.onControlFrame();
      case "empty" -> sensor(subject).emptiedAt = run.eventQueue.nanos();
      default ->
          throw new IllegalStateException("the ns-3 harness has said " + String.join(" ", news));
    }
  }

  private List<Ns3Node> describe() {
    harness.order("describe");
    return sensors.stream().map(sensor -> Ns3Node.parse(harness.answer())).toList();
  }

  private NodeTruth truth(int node, List<Ns3Node> nodes) {
    Ns3Node told = nodes.get(node - 1);
    Sensor sensor = sensor(node);
    RadioUsage measured = run.statistics.measured(node, told::usage);
    Placement.Point position = run.placement.position(node);
    double seconds =
        sensor.emptiedAt != EventQueue.NEVER
            ? sensor.emptiedAt / 1e9
            : sensor.initialJoules * 1000 / measured.meanMw();
    return new NodeTruth(
        NodeId.ofShort(node),
        position.x(),
        position.y(),
        told.running(),
        told.running() && isCutOff(told, nodes),
        told.parent(),
        told.hops(),
        told.settings(),
        told.schedules(),
        told.running()
            ? told.crystal().minusNanos(run.eventQueue.nanos() - sensor.bootedAt)
            : Duration.ZERO,
        told.readings(),
        Math.max(0, sensor.initialJoules - told.joules()) / sensor.capacityJoules,
        measured.meanMw(),
        seconds / 86_400,
        measured.joulesBy());
  }

  /** Whether its parents lead anywhere but to the coordinator, as into a loop. */
  private static boolean isCutOff(Ns3Node start, List<Ns3Node> nodes) {
    Ns3Node node = start;
    for (int hops = 0; hops < nodes.size() && node.running() && node.parent() != null; hops++) {
      if (node.parent().equals(NodeId.COORDINATOR)) {
        return false;
      }
      node = nodes.get((int) node.parent().address() - 1);
    }
    return true;
  }

  private Sensor sensor(int node) {
    return sensors.get(node - 1);
  }

  /** What this side knows of a node. */
  private static final class Sensor {
    final Map<Integer, RunStatistics.Sample> underWay = new HashMap<>();
    double capacityJoules;
    double initialJoules;
    long bootedAt = EventQueue.NEVER;
    long emptiedAt = EventQueue.NEVER;
    boolean killed;
    int readings;
  }
}
