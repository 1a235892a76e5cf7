package io.dormouse.gateway.loop;

import io.dormouse.analytics.alert.Vitals;
import io.dormouse.analytics.model.Fleet;
import io.dormouse.analytics.policy.Plan;
import io.dormouse.config.settings.ControlSettings.Mode;
import io.dormouse.config.settings.Settings;
import io.dormouse.gateway.internal.Internal;
import io.dormouse.gateway.internal.commands.CommandScheduler;
import io.dormouse.gateway.internal.running.LoopParts;
import io.dormouse.gateway.internal.time.WallClock;
import io.dormouse.gateway.internal.tuning.PolicyRunner;
import io.dormouse.gateway.internal.tuning.Tuning;
import io.dormouse.gateway.journal.Recorder;
import io.dormouse.gateway.watch.AlertDesk;
import io.dormouse.gateway.watch.BatteryWatch;
import io.dormouse.radio.DurableMap;
import io.dormouse.radio.time.Scheduler;
import io.dormouse.radio.time.Scheduler.Timer;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.function.Supplier;

/**
 * Builds the loop's parts, hands each what it uses, and gives them their beat. Use it on the
 * scheduler's thread. Its accessors are deprecated: ask {@code Operations} instead.
 */
public final class ControlLoop implements AutoCloseable {
  private static final Duration PUBLISH_CHANGES_EVERY = Duration.ofMillis(500);
  private static final Duration PUBLISH_TELEMETRY_EVERY = Duration.ofSeconds(5);

  /** Telemetry is in the journal anyway, so a node's copy of it is not worth many flash writes. */
  private static final Duration STORE_TELEMETRY_EVERY = Duration.ofHours(6);

  private static final Duration STORE_QUEUED_EVERY = Duration.ofSeconds(10);

  /** Policies remember times, which a larger step of the clock makes misleading. */
  private static final Duration STEP_THAT_POLICIES_BEAR = Duration.ofMinutes(1);

  private final Stations stations = new Stations();
  private final List<Timer> timers = new ArrayList<>();
  private final Counters counters = new Counters();
  private final Scheduler scheduler;
  private final Recorder recorder;
  private final Executor planner;
  private final WallClock clock;
  private final DurableMap nodeStore;
  private final Roster roster;
  private final Pins pins;
  private final Control control;
  private final BatteryWatch batteries;
  private final AlertDesk alerts;
  private final Snapshots snapshots;
  private final Ledgers ledgers;
  private final Steering steering;
  private final Tuning tuning;
  private final Admission admission;
  private final NodeViews views;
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
    clock = recorder.clock(scheduler);
    nodeStore = recorder.state("nodes");
    roster = new Roster(settings, nodeStore);
    pins = new Pins(recorder.state("pins"), roster);
    control = new Control(settings, recorder.state("control"));
    batteries =
        new BatteryWatch(recorder.state("batteries"), id -> roster.profileOf(id).battery(), clock);
    alerts = new AlertDesk(recorder, clock, batteries, id -> roster.profileOf(id).thresholds());
    snapshots = new Snapshots(roster, pins, batteries, clock, control);
    ledgers = new Ledgers(roster, recorder, clock, control, stations, counters);
    steering = new Steering(roster, snapshots, control, ledgers, clock);
    tuning = new Tuning(control, roster, pins, snapshots, steering);
    admission = new Admission(roster, pins, stations, batteries, alerts, recorder, clock);
    views = new NodeViews(roster, pins, batteries, stations, tuning, clock);
    audit = new Audit(recorder, clock::now);
    clock.onStep(this::clockStepped);
    startTimers();
  }

  @Internal
  public LoopParts parts() {
    return new LoopParts(
        scheduler,
        clock,
        recorder,
        () -> settings,
        stations::all,
        roster,
        pins,
        control,
        snapshots,
        steering,
        tuning,
        views,
        batteries,
        alerts,
        audit,
        counters);
  }

  /** Starts a radio, and resumes the commands that are pending for its nodes. */
  public void attach(String name, Radio radio) {
    PolicyRunner policy = tuning.add(name, scheduler, planner);
    CommandScheduler commands =
        new CommandScheduler(scheduler, radio, nodeStore, control::settings, ledgers);
    Station station = new Station(name, radio, roster, snapshots, policy, commands);
    stations.add(station);
    TelemetryIntake telemetry = new TelemetryIntake(recorder, batteries, alerts);
    station.start(
        new FieldIntake(
            name, roster, admission, telemetry, ledgers, steering, stations, counters, clock));
  }

  public void detach(String name) {
    stations.remove(name).close();
    tuning.remove(name);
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
      tuning.restart();
    }
  }

  /** Throws {@code IllegalArgumentException}, with the choices, if there is no such policy. */
  public void switchPolicy(String policy) {
    tuning.switchPolicy(policy);
  }

  public void switchMode(Mode mode) {
    tuning.switchMode(mode);
  }

  /** Brings desired settings into line with the pins now, rather than in the next round. */
  public void enforcePins() {
    tuning.enforcePins();
  }

  /** Drops all but a node's history. If it speaks again, it is admitted as a new one. */
  public void forget(TrackedNode node) {
    admission.forget(node);
  }

  /**
   * Takes the next step towards {@link #close}, and says whether more are left. Letting the journal
   * write between steps keeps the stop of a large fleet within the heap.
   */
  public boolean windDown() {
    timers.forEach(Timer::cancel);
    stations.all().forEach(station -> detach(station.name()));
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

  private void startTimers() {
    timers.forEach(Timer::cancel);
    timers.clear();
    timers.add(scheduler.every(settings.control().interval(), this::round));
    timers.add(scheduler.every(PUBLISH_CHANGES_EVERY, () -> publishStates(false)));
    timers.add(scheduler.every(PUBLISH_TELEMETRY_EVERY, () -> publishStates(true)));
    timers.add(scheduler.every(STORE_TELEMETRY_EVERY, roster::queueTelemetry));
    timers.add(scheduler.every(STORE_QUEUED_EVERY, roster::queueRhythms));
    timers.add(scheduler.every(STORE_QUEUED_EVERY, roster::storeQueued));
  }

  private void round() {
    if (stations.all().isEmpty()) {
      return; // The gateway is still starting, and would take its nodes to be gone.
    }
    Map<String, Fleet> fleets = tuning.round();
    Vitals outside = surroundings.get();
    alerts.review(
        fleets,
        new Vitals(
            stations.causesOfThoseDown(),
            outside.sinkLags(),
            outside.journalDropped(),
            outside.journalProblem(),
            outside.stuckRollouts(),
            stations.unconfirmedFor()));
    if (!roster.isFull()) {
      alerts.roomForNodes();
    }
  }

  private void publishStates(boolean evenAFew) {
    Instant now = clock.now();
    for (TrackedNode node : roster.takeUnpublished(evenAFew)) {
      recorder.append(Entries.state(node.id(), now, views.state(node)));
    }
  }

  private void clockStepped(Duration step) {
    roster.clockStepped(clock.startedAt(), step);
    if (step.abs().compareTo(STEP_THAT_POLICIES_BEAR) > 0) {
      tuning.restartPolicies();
    }
  }

  @Deprecated
  public Optional<Station> stationOf(TrackedNode node) {
    return stations.of(node);
  }

  @Deprecated
  public List<Station> stations() {
    return stations.all();
  }

  @Deprecated
  public List<Plan.Remark> remarksOn(TrackedNode node) {
    return tuning.remarksOn(node);
  }

  @Deprecated
  public Instant now() {
    return clock.now();
  }

  @Deprecated
  public Settings settings() {
    return settings;
  }

  @Deprecated
  public Scheduler scheduler() {
    return scheduler;
  }

  @Deprecated
  public Recorder recorder() {
    return recorder;
  }

  @Deprecated
  public Roster roster() {
    return roster;
  }

  @Deprecated
  public Pins pins() {
    return pins;
  }

  @Deprecated
  public Control control() {
    return control;
  }

  @Deprecated
  public Steering steering() {
    return steering;
  }

  @Deprecated
  public Snapshots snapshots() {
    return snapshots;
  }

  @Deprecated
  public BatteryWatch batteries() {
    return batteries;
  }

  @Deprecated
  public AlertDesk alerts() {
    return alerts;
  }

  @Deprecated
  public Audit audit() {
    return audit;
  }

  @Deprecated
  public Counters counters() {
    return counters;
  }
}
