package io.dormouse.gateway.internal.commands;

import static java.util.Objects.requireNonNull;

import io.dormouse.analytics.model.Capabilities;
import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.RadioTraits;
import io.dormouse.config.settings.ControlSettings;
import io.dormouse.gateway.loop.Radio;
import io.dormouse.gateway.loop.TrackedNode;
import io.dormouse.radio.DurableMap;
import io.dormouse.radio.time.Backoff;
import io.dormouse.radio.time.Scheduler;
import io.dormouse.radio.time.Scheduler.Timer;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;

/** Sends one radio's pending commands until each node has answered, without flooding the field. */
public final class CommandScheduler {
  private static final Duration LONGEST_RETRY = Duration.ofHours(1);

  /**
   * A data frame and its acknowledgement at 250 kbit/s, for nodes that do not describe their radio.
   */
  private static final Duration TYPICAL_EXCHANGE = Duration.ofMillis(5);

  private final Map<TrackedNode, Attempts> open = new LinkedHashMap<>();
  private final Set<TrackedNode> operatorsDue = new LinkedHashSet<>();
  private final Set<TrackedNode> policyDue = new LinkedHashSet<>();
  private final Set<TrackedNode> inFlight = new HashSet<>();
  private final AirtimeBudget budget = new AirtimeBudget();
  private final CongestionWindow congestion = new CongestionWindow();
  private final Scheduler scheduler;
  private final Radio radio;
  private final DurableMap nodeStore;
  private final Supplier<ControlSettings> control;
  private final Listener listener;
  private Timer nextPump = Timer.NONE;
  private boolean radioUp;

  /** Whoever keeps the ledgers. */
  public interface Listener {
    /** The last chance to withdraw a command. */
    void beforeSending(TrackedNode node);

    void sent(TrackedNode node);
  }

  public CommandScheduler(
      Scheduler scheduler,
      Radio radio,
      DurableMap nodeStore,
      Supplier<ControlSettings> control,
      Listener listener) {
    this.scheduler = scheduler;
    this.radio = radio;
    this.nodeStore = nodeStore;
    this.control = control;
    this.listener = listener;
  }

  /** Starts, restarts or ends the attempts for a node whose ledger has changed. */
  public void reconcile(TrackedNode node) {
    Attempts attempts = open.get(node);
    if (attempts != null && node.ledger().isAbandoned()) {
      cancel(node);
    } else if (!node.ledger().pending()) {
      if (attempts != null && attempts.made > 0 && attempts.paced) {
        congestion.onAnswer(
            attempts.made,
            scheduler.uptime().minus(attempts.firstMade),
            control.get().commandsInFlight());
      }
      drop(node);
    } else if (attempts == null || attempts.version != node.ledger().version()) {
      Duration since = attempts == null ? scheduler.uptime() : attempts.since;
      drop(node);
      open.put(node, new Attempts(node.ledger().version(), since));
      enqueue(node);
    }
  }

  /** Stops a command that the node has not answered. */
  public void cancel(TrackedNode node) {
    drop(node);
    radio.dialect(node.kind()).ifPresent(dialect -> dialect.cancel(node.id()));
  }

  /** Makes the next attempt now, since the node is back or an operator insists. */
  public void nudge(TrackedNode node) {
    Attempts attempts = open.get(node);
    if (attempts != null && attempts.made > 0) {
      attempts.timer.cancel();
      attempts.made = 0;
      inFlight.remove(node);
      enqueue(node);
    }
  }

  public void drop(TrackedNode node) {
    Attempts attempts = open.remove(node);
    if (attempts != null) {
      attempts.timer.cancel();
      List.of(operatorsDue, policyDue, inFlight).forEach(set -> set.remove(node));
      pumpAfter(Duration.ZERO);
    }
  }

  public void setRadioUp(boolean up) {
    radioUp = up;
    pumpAfter(Duration.ZERO);
  }

  /** How long each pending command has gone unanswered. */
  public Map<NodeId, Duration> unconfirmedFor() {
    Map<NodeId, Duration> waits = new HashMap<>();
    open.forEach(
        (node, attempts) -> waits.put(node.id(), scheduler.uptime().minus(attempts.since)));
    return waits;
  }

  public void close() {
    List.copyOf(open.keySet()).forEach(this::drop);
    nextPump.cancel();
  }

  private void enqueue(TrackedNode node) {
    boolean byOperator = node.ledger().isPendingForOperator();
    // A stock node is one hop away, and its dialect paces the visits.
    requireNonNull(open.get(node)).paced = !byOperator && node.kind() == Capabilities.Kind.DORMOUSE;
    (byOperator ? policyDue : operatorsDue).remove(node);
    (byOperator ? operatorsDue : policyDue).add(node);
    // Deferred, so that all the changes of one round travel in one command.
    pumpAfter(Duration.ZERO);
  }

  private void pumpAfter(Duration delay) {
    nextPump.cancel();
    nextPump = scheduler.schedule(delay, this::pump);
  }

  private void pump() {
    while (radioUp && inFlight.size() < control.get().commandsInFlight()) {
      Set<TrackedNode> due = operatorsDue.isEmpty() ? policyDue : operatorsDue;
      if (due.isEmpty()) {
        return;
      }
      TrackedNode node = due.iterator().next();
      Attempts attempts = requireNonNull(open.get(node));
      if (attempts.paced && inFlight.size() >= congestion.window()) {
        return;
      }
      Duration wait = budget.untilAvailable(control.get().airtime(), scheduler.uptime());
      if (!wait.isZero()) {
        pumpAfter(wait);
        return;
      }
      due.remove(node);
      attempt(node, attempts);
    }
  }

  private void attempt(TrackedNode node, Attempts attempts) {
    RadioTraits traits = node.capabilities().radio();
    budget.spend(
        (traits == null ? TYPICAL_EXCHANGE : traits.exchange()).multipliedBy(2L * node.hops()));
    inFlight.add(node);
    if (attempts.made++ == 0) {
      attempts.firstMade = scheduler.uptime();
    }
    Duration patience =
        attempts.paced ? Durations.max(patience(node), congestion.patience()) : patience(node);
    Duration retry =
        new Backoff(patience, Durations.max(patience, LONGEST_RETRY)).after(attempts.made);
    attempts.timer =
        scheduler.schedule(patience, () -> timeOut(node, attempts, retry.minus(patience)));
    // A command leaves only once its version is on disk, so no restart can reuse that number.
    nodeStore.whenDurable(() -> send(node, attempts.version));
  }

  /** While the disk was written, the node may have answered, or been given a newer command. */
  private void send(TrackedNode node, int version) {
    if (open.containsKey(node)) {
      listener.beforeSending(node);
    }
    if (open.containsKey(node) && node.ledger().version() == version) {
      listener.sent(node);
      radio
          .dialect(node.kind())
          .ifPresent(dialect -> dialect.command(node.id(), version, node.ledger().desired()));
    }
  }

  /** A node that does not answer gives up its place while it waits for the next attempt. */
  private void timeOut(TrackedNode node, Attempts attempts, Duration untilRetry) {
    inFlight.remove(node);
    if (attempts.paced) {
      congestion.onTimeOut(attempts.made);
    }
    attempts.timer = scheduler.schedule(untilRetry, () -> enqueue(node));
    pumpAfter(Duration.ZERO);
  }

  /** A command waits for a listen window at each hop on its way out, and so does the answer. */
  private Duration patience(TrackedNode node) {
    RadioTraits traits = node.capabilities().radio();
    Optional<DutyCycle> duty = node.ledger().confirmed().get(Knob.DUTY);
    double wakeInterval =
        traits == null || duty.isEmpty()
            ? 0
            : Durations.seconds(traits.listenWindow()) / duty.get().fraction();
    return control.get().retry().plus(Durations.ofSeconds(2 * node.hops() * wakeInterval));
  }

  /** The efforts to get one version of its settings to one node. */
  private static final class Attempts {
    final int version;
    final Duration since;
    boolean paced;
    int made;
    Duration firstMade = Duration.ZERO;
    Timer timer = Timer.NONE;

    Attempts(int version, Duration since) {
      this.version = version;
      this.since = since;
    }
  }
}
