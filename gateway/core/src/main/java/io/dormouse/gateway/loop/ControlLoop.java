package io.dormouse.gateway.loop;

import static java.util.Objects.requireNonNull;

import io.dormouse.analytics.alert.Vitals;
import io.dormouse.analytics.model.Fleet;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.policy.Plan;
import io.dormouse.config.settings.ControlSettings.Mode;
import io.dormouse.config.settings.Settings;
import io.dormouse.gateway.journal.Recorder;
import io.dormouse.gateway.watch.AlertDesk;
import io.dormouse.gateway.watch.BatteryWatch;
import io.dormouse.radio.DurableMap;
import io.dormouse.radio.RadioStatus;
import io.dormouse.radio.time.Scheduler;
import io.dormouse.radio.time.Scheduler.Timer;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.function.Supplier;

/** Holds the loop's parts together and gives them their beat. Use it on the scheduler's thread. */
public final class ControlLoop implements AutoCloseable {
  private static final Duration PUBLISH_CHANGES_EVERY = Duration.ofMillis(500);
  private static final Duration PUBLISH_TELEMETRY_EVERY = Duration.ofSeconds(5);

  /** Telemetry is in the journal anyway, so a node's copy of it is not worth many flash writes. */
  private static final Duration STORE_TELEMETRY_EVERY = Duration.ofHours(6);

  private static final Duration STORE_QUEUED_EVERY = Duration.ofSeconds(10);

  private final Map<String, Station> stations = new LinkedHashMap<>();
  private final List<Timer> timers = new ArrayList<>();
  private final Counters counters = new Counters();

  private final Scheduler scheduler;
  private final Recorder recorder;
  private final Executor planner;
  private final DurableMap nodeStore;
  private final Roster roster;
  private final Pins pins;
  private final Control control;
  private final BatteryWatch batteries;
  private final AlertDesk alerts;
  private final Snapshots snapshots;
  private final Steering steering;
  private final PinKeeper pinKeeper;
  private final ClockWatch clock;
  private final Audit audit;
  private Settings settings;
  private Supplier<Vitals> surroundings = () -> Vitals.HEALTHY;

  /**
   * Picks up where the recorder's stored state left off.
   *
   * @param planner runs the policy; in virtual time, on the calling thread
   */
  public ControlLoop(Settings settings, Scheduler scheduler, Recorder recorder, Executor planner) {
    this.settings = settings;
    this.scheduler = scheduler;
    this.recorder = recorder;
    this.planner = planner;
    nodeStore = recorder.state("nodes");
    roster = new Roster(settings, nodeStore);
    pins = new Pins(recorder.state("pins"), roster);
    control = new Control(settings, recorder.state("control"));
    batteries = new BatteryWatch(recorder.state("batteries"), id -> roster.profileOf(id).battery());
    alerts = new AlertDesk(recorder, scheduler, batteries, id -> roster.profileOf(id).thresholds());
    clock = new ClockWatch(scheduler, roster::clockStepped);
    snapshots = new Snapshots(roster, pins, batteries, clock, control);
    steering = new Steering(roster, recorder, scheduler, this::stationOf);
    pinKeeper = new PinKeeper(roster, pins, control, steering);
    audit = new Audit(recorder, clock::now);
    startTimers();
  }

  /** Starts a radio, and resumes the commands that are pending for its nodes. */
  public void attach(String name, Radio radio) {
    Station station = new Station(name, radio, this, planner, nodeStore);
    stations.put(name, station);
    roster.all().stream().filter(node -> node.radio.equals(name)).forEach(station::reconcile);
    station.start();
    roster.all().stream().filter(node -> node.radio.equals(name)).forEach(station::recall);
  }

  public void detach(String name) {
    requireNonNull(stations.remove(name), name).close();
  }

  /** Gives the alerts the vitals that the loop cannot see for itself. */
  public void watch(Supplier<Vitals> outside) {
    surroundings = outside;
  }

  /** Takes new policy, limits, thresholds and groups. Radios are the caller's to replace. */
  public void reconfigure(Settings next) {
    Settings previous = settings;
    settings = next;
    roster.reconfigure(next);
    control.reconfigure(next);
    if (!next.control().equals(previous.control())
        || !next.rules().equals(previous.rules())
        || !next.limits().equals(previous.limits())) {
      startTimers();
      restartTuning();
    }
  }

  /** Throws {@code IllegalArgumentException}, with the choices, if there is no such policy. */
  public void switchPolicy(String policy) {
    control.switchPolicy(policy);
    restartTuning();
  }

  public void switchMode(Mode mode) {
    control.switchMode(mode);
    restartTuning();
  }

  /** Brings desired settings into line with the pins now, rather than in the next round. */
  public void enforcePins() {
    stations.values().forEach(station -> pinKeeper.enforce(station.fleet()));
  }

  /** Drops all but a node's history. If it speaks again, it is admitted as a new one. */
  public void forget(TrackedNode node) {
    NodeId id = node.id();
    leaveDialect(node);
    alerts.forget(id);
    batteries.forget(id);

    pins.replace(Scope.of(id), NodeSettings.NONE);
    roster.remove(node);
    recorder.append(Entries.state(id, now(), Map.of()));
  }

  /** Why rules leave a node alone, and why a pin is not in force on it. */
  public List<Plan.Remark> remarksOn(TrackedNode node) {
    List<Plan.Remark> remarks = new ArrayList<>();
    stationOf(node).ifPresent(station -> remarks.addAll(station.tuner.remarksOn(node.id())));
    if (node.pinObjection != null) {
      remarks.add(new Plan.Remark(node.id(), "pin", node.pinObjection));
    }
    return remarks;
  }

  /** Empty if the node's radio has been taken out of the settings. */
  public Optional<Station> stationOf(TrackedNode node) {
    return Optional.ofNullable(stations.get(node.radio));
  }

  public List<Station> stations() {
    return List.copyOf(stations.values());
  }

  /** The wall time, for stamps. */
  public Instant now() {
    return clock.now();
  }

  public Settings settings() {
    return settings;
  }

  public Scheduler scheduler() {
    return scheduler;
  }

  public Recorder recorder() {
    return recorder;
  }

  public Roster roster() {
    return roster;
  }

  public Pins pins() {
    return pins;
  }

  public Control control() {
    return control;
  }

  public Steering steering() {
    return steering;
  }

  public Snapshots snapshots() {
    return snapshots;
  }

  public BatteryWatch batteries() {
    return batteries;
  }

  public AlertDesk alerts() {
    return alerts;
  }

  public Audit audit() {
    return audit;
  }

  public Counters counters() {
    return counters;
  }

  /**
   * Takes the next step towards {@link #close}, and says whether more are left. Letting the journal
   * write between steps keeps the stop of a large fleet within the heap.
   */
  public boolean windDown() {
    timers.forEach(Timer::cancel);
    List.copyOf(stations.keySet()).forEach(this::detach);
    roster.queueTelemetry();
    return roster.storeQueued() || batteries.flushSome();
  }

  @Override
  public void close() {
    boolean more = true;
    while (more) {
      more = windDown();
    }
    publishStates(true);
  }

  /** Makes every radio drop what it keeps on a node, which more than one may have heard. */
  void leaveDialect(TrackedNode node) {
    stations.values().forEach(station -> station.forget(node));
  }

  /** A node has turned up behind another radio, which takes over its pending command. */
  void move(TrackedNode node, String radio) {
    stationOf(node).ifPresent(station -> station.cancel(node));
    node.radio = radio;
    stationOf(node).ifPresent(station -> station.reconcile(node));
  }

  private void startTimers() {
    timers.forEach(Timer::cancel);
    timers.clear();
    timers.add(scheduler.every(settings.control().interval(), this::round));
    timers.add(scheduler.every(PUBLISH_CHANGES_EVERY, () -> publishStates(false)));
    timers.add(scheduler.every(PUBLISH_TELEMETRY_EVERY, () -> publishStates(true)));
    timers.add(scheduler.every(STORE_TELEMETRY_EVERY, roster::queueTelemetry));
    timers.add(scheduler.every(STORE_QUEUED_EVERY, roster::storeQueued));
  }

  private void round() {
    if (stations.isEmpty()) {
      return; // The gateway is still starting, and would take its nodes to be gone.
    }
    control
        .takePredecessor()
        .ifPresent(earlier -> stations.values().forEach(station -> station.tuner.undo(earlier)));
    Map<String, Fleet> fleets = new LinkedHashMap<>();
    for (Station station : stations.values()) {
      Fleet fleet = station.fleet();
      fleets.put(station.name(), fleet);
      pinKeeper.enforce(fleet);
      station.tuner.round(fleet);
    }
    alerts.review(fleets, vitals());
  }

  private Vitals vitals() {
    Map<String, String> radiosDown = new HashMap<>();
    Map<NodeId, Duration> unconfirmedFor = new HashMap<>();
    for (Station station : stations.values()) {
      if (station.status().orElse(null) instanceof RadioStatus.Down down) {
        radiosDown.put(station.name(), down.cause());
      }
      unconfirmedFor.putAll(station.rollout.unconfirmedFor());
    }
    Vitals outside = surroundings.get();
    return new Vitals(
        radiosDown,
        outside.sinkLags(),
        outside.journalDropped(),
        outside.journalProblem(),
        outside.stuckRollouts(),
        unconfirmedFor);
  }

  private void publishStates(boolean evenAFew) {
    Instant now = now();
    for (TrackedNode node : roster.takeUnpublished(evenAFew)) {
      recorder.append(Entries.state(node.id(), now, NodeViews.state(this, node)));
    }
  }

  private void restartTuning() {
    stations.values().forEach(station -> station.tuner.restart());
    for (TrackedNode node : roster.all()) {
      steering.clearProposals(node);
      if (control.mode() == Mode.OBSERVE) {
        steering.withdrawPolicyWishes(node);
      }
    }
  }
}
