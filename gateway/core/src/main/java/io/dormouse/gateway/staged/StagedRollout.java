package io.dormouse.gateway.staged;

import io.dormouse.analytics.model.Capabilities;
import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.Node;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.gateway.loop.ControlLoop;
import io.dormouse.gateway.loop.Reason;
import io.dormouse.gateway.loop.Scope;
import io.dormouse.gateway.loop.Station;
import io.dormouse.gateway.loop.TrackedNode;
import io.dormouse.gateway.staged.Progress.Moved;
import io.dormouse.gateway.staged.Progress.State;
import java.time.Duration;
import java.time.Instant;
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

  private final ControlLoop loop;
  private Progress progress;
  private @Nullable Harm harm;
  private @Nullable Duration confirmedAt;
  private Duration waitingSince;

  /** Also resumes after a restart, which watches the current wave anew. */
  StagedRollout(ControlLoop loop, Progress progress) {
    this.loop = loop;
    this.progress = progress;
    waitingSince = loop.scheduler().uptime();
    if (progress.state() == State.RUNNING) {
      progress.moved().forEach(moved -> loop.pins().trial(moved.node(), change().settings()));
    }
  }

  Progress progress() {
    return progress;
  }

  boolean isStuck() {
    return loop.scheduler().uptime().minus(waitingSince).compareTo(patience()) > 0;
  }

  void step() {
    if (progress.state() == State.ROLLING_BACK) {
      awaitUndo();
    } else if (loop.stations().isEmpty() || !loop.stations().stream().allMatch(Station::isUp)) {
      // Silence behind a dead radio says nothing about the change.
      harm = null;
      confirmedAt = null;
      waitFor("a radio that is down");
    } else if (progress.wave() > 0) {
      watch(new Survey(loop, change()));
    } else if (loop.scheduler().uptime().compareTo(change().soak()) < 0) {
      waitFor("readings to compare with, since the gateway has only just started");
    } else {
      sendNextWave(new Survey(loop, change()));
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
    loop.pins().endTrials();
    Reason reason = reason("undoes rollout " + progress.id() + ": " + why);
    for (Moved moved : progress.moved()) {
      loop.roster()
          .find(moved.node())
          .ifPresent(node -> loop.steering().desire(node, moved.before(), reason));
    }
    waitingSince = loop.scheduler().uptime();
    progress = progress.saying(State.ROLLING_BACK, why);
  }

  /**
   * A node that is dead or out of reach must not hold up the next rollout. Its undo stays pending.
   */
  private void awaitUndo() {
    if (isStuck()
        || notUndone()
            .allMatch(node -> Silence.of(loop.snapshots().of(node), Instant.MIN, loop.now()))) {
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

  private void watch(Survey survey) {
    List<Node> watched =
        progress.watched().stream()
            .map(baseline -> survey.nodes().get(baseline.node()))
            .filter(Objects::nonNull)
            .toList();
    if (harm == null) {
      harm = harmFromNow(watched);
    }
    Harm signs = harm;
    Optional<String> trouble =
        rejection().or(() -> signs.find(progress.watched(), survey.nodes(), loop.now()));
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
      confirmedAt = loop.scheduler().uptime();
      harm = harmFromNow(watched);
    }
    Harm evidence = harm;
    long unjudged =
        watched.stream().filter(node -> !evidence.canJudge(node, patience().dividedBy(2))).count();
    if (loop.scheduler().uptime().minus(confirmedAt).compareTo(change().soak()) < 0) {
      waitFor("the soak of " + Durations.describe(change().soak()) + " to end");
    } else if (unjudged > 0) {
      waitFor("readings from " + unjudged + " of the nodes that depend on the change");
    } else {
      sendNextWave(survey);
    }
  }

  private Harm harmFromNow(List<Node> watched) {
    Duration start = loop.scheduler().uptime();
    return new Harm(
        watched,
        () -> loop.now().minus(loop.scheduler().uptime().minus(start)),
        change().latencyTolerance());
  }

  private Duration patience() {
    return Durations.max(STUCK_AFTER, change().soak().multipliedBy(3));
  }

  private void sendNextWave(Survey survey) {
    Set<NodeId> done = progress.moved().stream().map(Moved::node).collect(Collectors.toSet());
    List<List<NodeId>> waves = survey.waves(progress.wave(), done);
    if (waves.isEmpty()) {
      if (done.isEmpty()) {
        waitFor("a node that can take the change; " + survey.obstacle().orElseThrow());
      } else {
        finish();
      }
      return;
    }
    Map<NodeId, Baseline> watched = new TreeMap<>();
    progress.watched().forEach(baseline -> watched.put(baseline.node(), baseline));
    survey
        .dependingOn(waves.get(0))
        .forEach(node -> watched.putIfAbsent(node.id(), Baseline.of(node)));
    List<Moved> moved = waves.get(0).stream().map(this::move).toList();
    progress = progress.nextWave(moved, List.copyOf(watched.values()));
    harm = null;
    confirmedAt = null;
    waitingSince = loop.scheduler().uptime();
    waitFor(moved.size() + " of the nodes to confirm");
  }

  private Moved move(NodeId id) {
    TrackedNode node = loop.roster().find(id).orElseThrow();
    NodeSettings settings = change().settings();
    Moved moved = new Moved(id, node.unstated().with(node.ledger().intended()).only(settings::has));
    loop.pins().trial(id, settings);
    String wave = progress.wave() == 0 ? "as a canary" : "in wave " + progress.wave();
    loop.steering().desire(node, settings, reason("rollout " + progress.id() + ", " + wave));
    return moved;
  }

  /** The change becomes a pin on its scope, so that nodes which join later get it too. */
  private void finish() {
    Scope scope = change().scope();
    loop.pins().replace(scope, loop.pins().on(scope).with(change().settings()));
    loop.pins().endTrials();
    progress = progress.saying(State.DONE, "all waves held");
  }

  private Optional<String> rejection() {
    return progress.moved().stream().flatMap(moved -> rejection(moved).stream()).findFirst();
  }

  private Optional<String> rejection(Moved moved) {
    TrackedNode node = loop.roster().find(moved.node()).orElse(null);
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
    return progress.moved().stream().flatMap(moved -> loop.roster().find(moved.node()).stream());
  }

  private void waitFor(String what) {
    progress = progress.saying(State.RUNNING, "waiting for " + what);
  }

  private Reason reason(String text) {
    return new Reason(loop.now(), Reason.Origin.PIN, change().by(), text);
  }

  private Change change() {
    return progress.change();
  }
}
