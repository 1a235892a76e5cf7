package io.dormouse.gateway.staged;

import io.dormouse.analytics.internal.silence.Silence;
import io.dormouse.analytics.model.Capabilities;
import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.Node;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.gateway.internal.time.WallClock;
import io.dormouse.gateway.loop.Pins;
import io.dormouse.gateway.loop.Reason;
import io.dormouse.gateway.loop.Roster;
import io.dormouse.gateway.loop.Scope;
import io.dormouse.gateway.loop.Snapshots;
import io.dormouse.gateway.loop.Steering;
import io.dormouse.gateway.loop.TrackedNode;
import io.dormouse.gateway.staged.RolloutProgress.Moved;
import io.dormouse.gateway.staged.RolloutProgress.State;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One change on its way: send a wave, wait for its word, watch the field, then go on or go back.
 */
final class StagedRollout {
  private static final Duration STUCK_AFTER = Duration.ofMinutes(30);

  private final WallClock clock;
  private final Roster roster;
  private final Pins pins;
  private final Steering steering;
  private final Snapshots snapshots;
  private final WavePlanner planner;
  private RolloutProgress progress;
  private @Nullable RegressionCheck regression;
  private @Nullable Duration confirmedAt;
  private Duration waitingSince;

  /** Also resumes after a restart, which watches the current wave anew. */
  StagedRollout(
      RolloutProgress progress,
      WallClock clock,
      Roster roster,
      Pins pins,
      Steering steering,
      Snapshots snapshots,
      WavePlanner planner) {
    this.clock = clock;
    this.roster = roster;
    this.pins = pins;
    this.steering = steering;
    this.snapshots = snapshots;
    this.planner = planner;
    this.progress = progress;
    waitingSince = clock.uptime();
    if (progress.state() == State.RUNNING) {
      progress.moved().forEach(moved -> pins.trial(moved.node(), change().settings()));
    }
  }

  RolloutProgress progress() {
    return progress;
  }

  boolean isStuck() {
    return clock.uptime().minus(waitingSince).compareTo(patience()) > 0;
  }

  void step() {
    if (progress.state() == State.ROLLING_BACK) {
      awaitUndo();
    } else if (!planner.radiosAreUp()) {
      // Silence behind a dead radio says nothing about the change.
      regression = null;
      confirmedAt = null;
      waitFor("a radio that is down");
    } else if (progress.wave() > 0) {
      watch(planner.plan(change()));
    } else if (clock.uptime().compareTo(change().soak()) < 0) {
      waitFor("readings to compare with, since the gateway has only just started");
    } else {
      sendNextWave(planner.plan(change()));
    }
  }

  void abort(String why) {
    if (progress.state() == State.RUNNING) {
      rollBack(why);
    } else {
      endUndo();
    }
  }

  private void rollBack(String why) {
    pins.endTrials();
    Reason reason = reason("undoes rollout " + progress.id() + ": " + why);
    for (Moved moved : progress.moved()) {
      roster.find(moved.node()).ifPresent(node -> steering.undo(node, moved.before(), reason));
    }
    waitingSince = clock.uptime();
    progress = progress.saying(State.ROLLING_BACK, why);
  }

  /**
   * A node that is dead or out of reach must not hold up the next rollout. Its undo stays pending.
   */
  private void awaitUndo() {
    if (isStuck()
        || notUndone().allMatch(node -> Silence.isMissing(snapshots.of(node), clock.now()))) {
      endUndo();
    }
  }

  private void endUndo() {
    long left = notUndone().count();
    String rest = left == 0 ? "" : "; the undo is still pending on " + left + " of the nodes";
    progress = progress.saying(State.ROLLED_BACK, progress.message() + rest);
  }

  private Stream<TrackedNode> notUndone() {
    return movedNodes().filter(node -> node.ledger().pending());
  }

  private void watch(WavePlan plan) {
    List<Node> watched =
        progress.watched().stream()
            .map(baseline -> plan.nodes().get(baseline.node()))
            .filter(Objects::nonNull)
            .toList();
    if (regression == null) {
      regression = checkFromNow(watched);
    }
    RegressionCheck signs = regression;
    Optional<String> trouble =
        rejection().or(() -> signs.find(progress.watched(), plan.nodes(), clock.now()));
    if (trouble.isPresent()) {
      rollBack(trouble.get());
      return;
    }
    long unconfirmed = movedNodes().filter(this::lacksChange).count();
    if (unconfirmed > 0) {
      waitFor(unconfirmed + " of the nodes to confirm");
      return;
    }
    if (confirmedAt == null) {
      // Readings from before the confirmation would dilute what the change itself does.
      confirmedAt = clock.uptime();
      regression = checkFromNow(watched);
    }
    RegressionCheck evidence = regression;
    long unjudged =
        watched.stream().filter(node -> !evidence.canJudge(node, patience().dividedBy(2))).count();
    if (clock.uptime().minus(confirmedAt).compareTo(change().soak()) < 0) {
      waitFor("the soak of " + Durations.describe(change().soak()) + " to end");
    } else if (unjudged > 0) {
      waitFor("readings from " + unjudged + " of the nodes that depend on the change");
    } else {
      sendNextWave(plan);
    }
  }

  private RegressionCheck checkFromNow(List<Node> watched) {
    Duration start = clock.uptime();
    return new RegressionCheck(
        watched, () -> clock.now().minus(clock.uptime().minus(start)), change().latencyTolerance());
  }

  private Duration patience() {
    return Durations.max(STUCK_AFTER, change().soak().multipliedBy(3));
  }

  private void sendNextWave(WavePlan plan) {
    Set<NodeId> done = progress.moved().stream().map(Moved::node).collect(Collectors.toSet());
    List<List<NodeId>> waves = plan.waves(progress.wave(), done);
    if (waves.isEmpty()) {
      if (done.isEmpty()) {
        waitFor("a node that can take the change; " + plan.obstacle().orElseThrow());
      } else {
        finish();
      }
      return;
    }
    Map<NodeId, ServiceBefore> watched = new TreeMap<>();
    progress.watched().forEach(baseline -> watched.put(baseline.node(), baseline));
    plan.dependingOn(waves.get(0))
        .forEach(node -> watched.putIfAbsent(node.id(), ServiceBefore.of(node)));
    List<Moved> moved = waves.get(0).stream().map(this::move).toList();
    progress = progress.nextWave(moved, List.copyOf(watched.values()));
    regression = null;
    confirmedAt = null;
    waitingSince = clock.uptime();
    waitFor(moved.size() + " of the nodes to confirm");
  }

  private Moved move(NodeId id) {
    TrackedNode node = roster.find(id).orElseThrow();
    NodeSettings settings = change().settings();
    Moved moved = new Moved(id, node.unstated().with(node.ledger().intended()).only(settings::has));
    pins.trial(id, settings);
    String wave = progress.wave() == 0 ? "as a canary" : "in wave " + progress.wave();
    steering.desire(node, settings, reason("rollout " + progress.id() + ", " + wave));
    return moved;
  }

  /** The change becomes a pin on its scope, so that nodes which join later get it too. */
  private void finish() {
    Scope scope = change().scope();
    pins.replace(scope, pins.on(scope).with(change().settings()));
    pins.endTrials();
    progress = progress.saying(State.DONE, "all waves held");
  }

  private Optional<String> rejection() {
    return progress.moved().stream().flatMap(moved -> rejection(moved).stream()).findFirst();
  }

  private Optional<String> rejection(Moved moved) {
    TrackedNode node = roster.find(moved.node()).orElse(null);
    // A node that ran these values already was sent nothing, so its troubles have another cause.
    if (node == null || moved.before().equals(change().settings())) {
      return Optional.empty();
    }
    if (!node.ledger().refused().only(change().settings()::has).isEmpty()) {
      return Optional.of("node " + moved.node() + " refused the change");
    }
    return node.kind() == Capabilities.Kind.DORMOUSE && node.ledger().fallBacks() > 0
        ? Optional.of("node " + moved.node() + " lost the gateway and fell back")
        : Optional.empty();
  }

  private boolean lacksChange(TrackedNode node) {
    return !node.ledger().unconfirmed().only(change().settings()::has).isEmpty();
  }

  private Stream<TrackedNode> movedNodes() {
    return progress.moved().stream().flatMap(moved -> roster.find(moved.node()).stream());
  }

  private void waitFor(String what) {
    progress = progress.saying(State.RUNNING, "waiting for " + what);
  }

  private Reason reason(String text) {
    return new Reason(clock.now(), Reason.Origin.PIN, change().by(), text);
  }

  private Change change() {
    return progress.change();
  }
}
