package io.dormouse.gateway.loop;

import io.dormouse.analytics.model.Fleet;
import io.dormouse.analytics.policy.Plan;
import io.dormouse.gateway.internal.Internal;
import io.dormouse.gateway.internal.commands.CommandScheduler;
import io.dormouse.gateway.internal.tuning.PolicyRunner;
import io.dormouse.radio.FieldListener;
import io.dormouse.radio.RadioStatus;
import java.util.Map;
import java.util.Optional;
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
  private final Roster roster;
  private final Snapshots snapshots;
  private final PolicyRunner policy;
  final CommandScheduler commands;
  private @Nullable RadioStatus status;

  Station(
      String name,
      Radio radio,
      Roster roster,
      Snapshots snapshots,
      PolicyRunner policy,
      CommandScheduler commands) {
    this.name = name;
    this.radio = radio;
    this.roster = roster;
    this.snapshots = snapshots;
    this.policy = policy;
    this.commands = commands;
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
    return snapshots.of(name);
  }

  public Optional<Plan.Outlook> outlook() {
    return policy.outlook();
  }

  /** Why the policy's last round changed nothing, if it threw. */
  public Optional<String> policyFailure() {
    return policy.failure();
  }

  /** What holds up the change that is under way in this radio's mesh, if it has one. */
  @Internal
  public Optional<String> meshWaitsFor() {
    return roster
        .behind(name)
        .filter(node -> node.capabilities.mesh() != null)
        .findFirst()
        .map(
            node ->
                describe(node).get("mesh") instanceof Map<?, ?> mesh
                    ? mesh.get("waiting_for")
                    : null)
        .map(String::valueOf);
  }

  /** Starts the radio, and resumes the commands that are pending for its nodes. */
  void start(FieldListener intake) {
    roster.behind(name).forEach(commands::reconcile);
    radio.start(intake, this::onStatus);
    for (TrackedNode node : roster.behind(name).toList()) {
      radio.dialect(node.kind()).ifPresent(dialect -> dialect.recall(node.id(), node.capabilities));
    }
  }

  Map<String, Object> describe(TrackedNode node) {
    return radio.dialect(node.kind()).map(dialect -> dialect.describe(node.id())).orElse(Map.of());
  }

  void forget(TrackedNode node) {
    commands.drop(node);
    radio.dialect(node.kind()).ifPresent(dialect -> dialect.forget(node.id()));
  }

  void close() {
    radio.close();
    commands.close();
  }

  private void onStatus(RadioStatus next) {
    if (next.equals(status)) {
      return;
    }
    status = next;
    commands.setRadioUp(next instanceof RadioStatus.Up);
    if (next instanceof RadioStatus.Up up) {
      roster.radioUp(name, up.address());
      LOG.info("{} is up: {}", name, up.description());
    } else if (next instanceof RadioStatus.Down down) {
      LOG.warn("a radio is down: {}", down.cause());
    }
  }
}
