package io.dormouse.gateway.loop;

import io.dormouse.analytics.model.Fleet;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.policy.Plan;
import io.dormouse.config.settings.ControlSettings;
import io.dormouse.radio.DurableMap;
import io.dormouse.radio.RadioStatus;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One radio within the loop. Each is the root of its own tree, so each has its own plan and
 * airtime.
 */
public final class Station {
  private static final Logger LOG = LoggerFactory.getLogger(Station.class);

  private final String name;
  private final Radio radio;
  private final ControlLoop loop;
  private final DurableMap nodeStore;
  final Rollout rollout;
  final Tuner tuner;
  private @Nullable RadioStatus status;
  private NodeId address = NodeId.COORDINATOR;

  Station(String name, Radio radio, ControlLoop loop, Executor planner, DurableMap nodeStore) {
    this.name = name;
    this.radio = radio;
    this.loop = loop;
    this.nodeStore = nodeStore;
    rollout = new Rollout(loop.scheduler(), loop.control()::settings, this::transmit);
    tuner =
        new Tuner(
            loop.control(), loop.roster(), loop.steering(), loop.scheduler(), planner, this::fleet);
  }

  public String name() {
    return name;
  }

  /** Empty until the radio has answered or failed to. */
  public Optional<RadioStatus> status() {
    return Optional.ofNullable(status);
  }

  public boolean isUp() {
    return status instanceof RadioStatus.Up;
  }

  public Fleet fleet() {
    return loop.snapshots().of(name, address);
  }

  public Optional<Plan.Outlook> outlook() {
    return tuner.outlook();
  }

  /** Why the policy's last round changed nothing, if it threw. */
  public Optional<String> policyFailure() {
    return tuner.failure();
  }

  /** What holds up the change that is under way in this radio's mesh, if it has one. */
  public Optional<String> meshWaitsFor() {
    return loop.roster().all().stream()
        .filter(node -> node.capabilities.mesh() != null && node.radio.equals(name))
        .findFirst()
        .map(
            node ->
                describe(node).get("mesh") instanceof Map<?, ?> mesh
                    ? mesh.get("waiting_for")
                    : null)
        .map(String::valueOf);
  }

  void start() {
    radio.start(new Intake(name, loop, rollout), this::onStatus);
  }

  void recall(TrackedNode node) {
    radio.dialect(node.kind()).ifPresent(dialect -> dialect.recall(node.id(), node.capabilities));
  }

  Map<String, Object> describe(TrackedNode node) {
    return radio.dialect(node.kind()).map(dialect -> dialect.describe(node.id())).orElse(Map.of());
  }

  /** Follows a change in a node's ledger. */
  void reconcile(TrackedNode node) {
    if (node.ledger.isAbandoned() && rollout.isTrying(node)) {
      cancel(node);
    } else {
      rollout.reconcile(node);
    }
  }

  /** Stops a command that the node has not answered. */
  void cancel(TrackedNode node) {
    rollout.drop(node);
    radio.dialect(node.kind()).ifPresent(dialect -> dialect.cancel(node.id()));
  }

  void forget(TrackedNode node) {
    rollout.drop(node);
    radio.dialect(node.kind()).ifPresent(dialect -> dialect.forget(node.id()));
  }

  void close() {
    radio.close();
    rollout.close();
    tuner.restart();
  }

  private void onStatus(RadioStatus next) {
    if (next.equals(status)) {
      return;
    }
    status = next;
    rollout.setRadioUp(next instanceof RadioStatus.Up);
    if (next instanceof RadioStatus.Up up) {
      address = up.address();
      LOG.info("{} is up: {}", name, up.description());
    } else if (next instanceof RadioStatus.Down down) {
      LOG.warn("a radio is down: {}", down.cause());
    }
  }

  /** A command leaves only once its version is on disk, so no restart can reuse that number. */
  private void transmit(TrackedNode node) {
    int version = node.ledger.version();
    nodeStore.whenDurable(() -> send(node, version));
  }

  private boolean policiesMaySend(TrackedNode node) {
    return loop.control().mode() == ControlSettings.Mode.APPLY
        && (node.capabilities.mesh() == null || loop.settings().stockNodes().mesh().tuneCycle());
  }

  private void send(TrackedNode node, int version) {
    if (rollout.isTrying(node) && !policiesMaySend(node)) {
      loop.steering().withdrawPolicyWishes(node);
    }
    // While the disk was written, the node may have been answered, forgotten or given a newer wish.
    if (rollout.isTrying(node) && node.ledger.version() == version) {
      if (node.commandedAt == null) {
        node.commandedAt = loop.scheduler().uptime();
      }
      loop.counters().countCommand();
      radio
          .dialect(node.kind())
          .ifPresent(dialect -> dialect.command(node.id(), version, node.ledger.desired()));
    }
  }
}
