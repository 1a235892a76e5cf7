package io.dormouse.gateway.staged;

import static java.util.Objects.requireNonNull;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.gateway.internal.running.LoopParts;
import io.dormouse.gateway.internal.time.WallClock;
import io.dormouse.gateway.json.Json;
import io.dormouse.gateway.json.Stored;
import io.dormouse.gateway.loop.Audit;
import io.dormouse.gateway.loop.Control;
import io.dormouse.gateway.loop.ControlLoop;
import io.dormouse.gateway.loop.Pins;
import io.dormouse.gateway.loop.Roster;
import io.dormouse.gateway.loop.Snapshots;
import io.dormouse.gateway.loop.Steering;
import io.dormouse.gateway.staged.RolloutProgress.State;
import io.dormouse.radio.DurableMap;
import io.dormouse.radio.time.Scheduler;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The gateway's staged rollouts. One runs at a time, so that harm has only one suspect. */
public final class StagedRollouts implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(StagedRollouts.class);
  private static final int KEPT = 50;
  private static final Audit.Caller SELF = new Audit.Caller("gateway", "its own watch");

  private final NavigableMap<Integer, RolloutProgress> byId = new TreeMap<>();
  private final Scheduler scheduler;
  private final WallClock clock;
  private final Roster roster;
  private final Pins pins;
  private final Steering steering;
  private final Snapshots snapshots;
  private final Control control;
  private final Audit audit;
  private final WavePlanner planner;
  private final DurableMap store;
  private Scheduler.Timer nextStep;
  private @Nullable StagedRollout active;

  public StagedRollouts(ControlLoop loop) {
    LoopParts parts = loop.parts();
    scheduler = parts.scheduler();
    clock = parts.clock();
    roster = parts.roster();
    pins = parts.pins();
    steering = parts.steering();
    snapshots = parts.snapshots();
    control = parts.control();
    audit = parts.audit();
    planner = new WavePlanner(clock, parts.stations(), roster, pins, steering);
    store = parts.recorder().state("rollouts");
    Stored.forEach(store.load(), RolloutProgress.class, (key, progress) -> restore(progress));
    nextStep = scheduler.schedule(Duration.ZERO, this::step);
  }

  /** The waves that a change would take now, and the nodes that it would skip and why. */
  public Map<String, Object> dryRun(Change change) {
    WavePlan plan = planner.plan(change);
    Map<String, Object> view = new LinkedHashMap<>();
    view.put("scope", change.scope().toString());
    view.put("settings", change.settings().toPlain());
    view.put("waves", plan.waves(0, Set.of()).stream().map(StagedRollouts::ids).toList());
    view.put(
        "skipped",
        plan.skipped().entrySet().stream()
            .map(skip -> Map.of("node", skip.getKey().toString(), "reason", skip.getValue()))
            .toList());
    return view;
  }

  /** Why not one node could take a change now; empty if some can. */
  public Optional<String> obstacle(Change change) {
    return planner.plan(change).obstacle();
  }

  /** The id of the rollout that is not over yet. */
  public OptionalInt active() {
    return active == null ? OptionalInt.empty() : OptionalInt.of(active.progress().id());
  }

  /** Starts a rollout while none is {@link #active}, and returns its id. */
  public int start(Change change, Audit.Caller caller) {
    if (active != null) {
      throw new IllegalStateException("rollout " + active.progress().id() + " is not over");
    }
    int id = byId.isEmpty() ? 1 : byId.lastKey() + 1;
    NodeSettings pinned = pins.on(change.scope()).only(change.settings()::has);
    audit.record(caller, "start-rollout", change.scope(), pinned, change.settings());
    active = resume(RolloutProgress.of(id, change, clock.now()));
    advance(active, StagedRollout::step, SELF);
    while (byId.size() > KEPT) {
      store.remove(byId.pollFirstEntry().getKey().toString());
    }
    return id;
  }

  /** Undoes the active rollout. One that is being undone already stops waiting for its nodes. */
  public void abort(Audit.Caller caller) {
    advance(requireNonNull(active), rollout -> rollout.abort("aborted by " + caller.who()), caller);
  }

  /** Whether a rollout is still going forward. */
  public boolean isRunning(int id) {
    RolloutProgress progress = byId.get(id);
    return progress != null && progress.state() == State.RUNNING;
  }

  /** Newest first. */
  public List<Map<String, Object>> list() {
    return byId.descendingMap().values().stream().map(this::view).toList();
  }

  public Optional<Map<String, Object>> view(int id) {
    return Optional.ofNullable(byId.get(id)).map(this::view);
  }

  /** What holds the active rollout up, by its id, once it has waited too long. */
  public Map<String, String> stuck() {
    return active != null && active.isStuck()
        ? Map.of(String.valueOf(active.progress().id()), active.progress().message())
        : Map.of();
  }

  @Override
  public void close() {
    nextStep.cancel();
  }

  private void restore(RolloutProgress progress) {
    byId.put(progress.id(), progress);
    if (!progress.state().isOver()) {
      active = resume(progress);
    }
  }

  private StagedRollout resume(RolloutProgress progress) {
    return new StagedRollout(progress, clock, roster, pins, steering, snapshots, planner);
  }

  private void step() {
    nextStep = scheduler.schedule(control.settings().interval(), this::step);
    if (active != null) {
      advance(active, StagedRollout::step, SELF);
    }
  }

  private void advance(StagedRollout rollout, Consumer<StagedRollout> action, Audit.Caller caller) {
    action.accept(rollout);
    RolloutProgress now = rollout.progress();
    RolloutProgress before = byId.put(now.id(), now);
    if (before == null || before.state() != now.state() || before.wave() != now.wave()) {
      store.put(String.valueOf(now.id()), Json.write(now));
      LOG.info("rollout {} is {}: {}", now.id(), now.state().key(), now.message());
    }
    if (before != null && before.state() != now.state()) {
      String to = now.state().key() + ": " + now.message();
      audit.record(
          caller,
          "rollout",
          now.change().scope(),
          "rollout " + now.id() + " " + before.state().key(),
          to);
    }
    if (now.state().isOver()) {
      active = null;
    }
  }

  private Map<String, Object> view(RolloutProgress progress) {
    Change change = progress.change();
    long unconfirmed =
        progress.moved().stream()
            .flatMap(moved -> roster.find(moved.node()).stream())
            .filter(node -> !node.ledger().unconfirmed().only(change.settings()::has).isEmpty())
            .count();
    int moved = progress.changed();
    Map<String, Object> view = new LinkedHashMap<>();
    view.put("id", progress.id());
    view.put("state", progress.state().key());
    view.put("message", progress.message());
    view.put("scope", change.scope().toString());
    view.put("settings", change.settings().toPlain());
    view.put("by", change.by());
    view.put("started", progress.started().toString());
    view.put("wave", progress.wave());
    view.put("waves", Math.max(progress.wave(), change.waves() + 1));
    view.put(
        "nodes",
        progress.state() == State.DONE ? moved : Math.max(moved, roster.in(change.scope()).size()));
    view.put("changed", moved);
    view.put("unconfirmed", unconfirmed);
    return view;
  }

  private static List<String> ids(List<NodeId> nodes) {
    return nodes.stream().map(NodeId::toString).toList();
  }
}
