package io.dormouse.gateway.ops;

import io.dormouse.analytics.alert.Alert;
import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.Plain;
import io.dormouse.config.settings.ControlSettings.Mode;
import io.dormouse.gateway.internal.time.WallClock;
import io.dormouse.gateway.internal.tuning.Tuning;
import io.dormouse.gateway.loop.Audit;
import io.dormouse.gateway.loop.Audit.Caller;
import io.dormouse.gateway.loop.Control;
import io.dormouse.gateway.loop.Roster;
import io.dormouse.gateway.loop.Scope;
import io.dormouse.gateway.loop.TrackedNode;
import io.dormouse.gateway.staged.Change;
import io.dormouse.gateway.staged.StagedRollouts;
import io.dormouse.gateway.watch.AlertDesk;
import io.dormouse.gateway.watch.BatteryChange;
import io.dormouse.gateway.watch.BatteryWatch;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.Stream;

/** Operations on the site as a whole: policy, mode, alerts, rollouts and battery changes. */
final class SiteOperations {
  private static final double DAY_SECONDS = 86_400;

  private final Control control;
  private final Tuning tuning;
  private final AlertDesk alerts;
  private final BatteryWatch batteries;
  private final Roster roster;
  private final Audit audit;
  private final WallClock clock;
  private final StagedRollouts rollouts;

  SiteOperations(
      Control control,
      Tuning tuning,
      AlertDesk alerts,
      BatteryWatch batteries,
      Roster roster,
      Audit audit,
      WallClock clock,
      StagedRollouts rollouts) {
    this.control = control;
    this.tuning = tuning;
    this.alerts = alerts;
    this.batteries = batteries;
    this.roster = roster;
    this.audit = audit;
    this.clock = clock;
    this.rollouts = rollouts;
  }

  static Change change(Arguments arguments, Caller caller) {
    return new Change(
        arguments.scope(),
        arguments.settings(),
        arguments.number(Parameter.CANARY_PERCENT, 0.01, 100, 10) / 100,
        arguments.whole(Parameter.WAVES, 1, 100, 3),
        Durations.ofSeconds(arguments.number(Parameter.SOAK_S, 1, 7 * DAY_SECONDS, 600)),
        arguments.number(Parameter.LATENCY_TOLERANCE_PERCENT, 0, 100_000, 50) / 100,
        caller.who());
  }

  static void requireTakers(Change change, StagedRollouts rollouts) {
    Optional<String> obstacle = rollouts.obstacle(change);
    if (obstacle.isPresent()) {
      throw Refusal.invalid("no node can take this; " + obstacle.get());
    }
  }

  Object switchPolicy(Arguments arguments, Caller caller) {
    String before = control.policy();
    String policy = arguments.required(Parameter.POLICY, Arguments::text);
    try {
      tuning.switchPolicy(policy);
    } catch (IllegalArgumentException e) {
      throw Refusal.invalid("policy: " + e.getMessage());
    }
    audit.record(caller, "set-policy", Scope.ALL, before, policy);
    return control();
  }

  Object switchMode(Arguments arguments, Caller caller) {
    String name = arguments.required(Parameter.MODE, Arguments::text);
    Mode mode =
        Stream.of(Mode.values())
            .filter(candidate -> candidate.toString().equals(name))
            .findFirst()
            .orElseThrow(
                () -> Refusal.invalid("mode: expected observe or apply, but got \"" + name + "\""));
    audit.record(caller, "set-mode", Scope.ALL, control.mode().toString(), name);
    tuning.switchMode(mode);
    return control();
  }

  Object alerts() {
    return alerts.active().stream().map(Alert::toPlain).toList();
  }

  Object acknowledge(Arguments arguments, Caller caller) {
    String id = arguments.required(Parameter.ALERT, Arguments::text);
    if (!alerts.acknowledge(id, caller.who())) {
      throw Refusal.notFound("alert: none that is firing has the id \"" + id + "\"");
    }
    audit.record(caller, "acknowledge", Scope.ALL, id + " firing", id + " acknowledged");
    return Map.of("acknowledged", id);
  }

  Object startRollout(Arguments arguments, Caller caller) {
    Change change = change(arguments, caller);
    if (arguments.optional(Parameter.DRY_RUN, Plain::flag).orElse(false)) {
      return rollouts.dryRun(change);
    }
    if (rollouts.active().isPresent()) {
      throw Refusal.conflict(
          "rollout " + rollouts.active().getAsInt() + " is not over; wait for it, or abort it");
    }
    requireTakers(change, rollouts);
    return rollouts.view(rollouts.start(change, caller)).orElseThrow();
  }

  Object abortRollout(Arguments arguments, Caller caller) {
    int id =
        arguments.required(Parameter.ROLLOUT, plain -> Plain.whole(plain, 1, Integer.MAX_VALUE));
    if (!rollouts.active().equals(OptionalInt.of(id))) {
      throw Refusal.notFound("rollout: " + id + " is not under way");
    }
    rollouts.abort(caller);
    return rollouts.view(id).orElseThrow();
  }

  Object batteryChanges(Operations.Host host) {
    return new PagedList<>(batteries.changes(), this::line, host);
  }

  private Object line(BatteryChange change) {
    Optional<TrackedNode> node = roster.find(change.node());
    Map<String, Object> line = new LinkedHashMap<>();
    line.put("node", change.node().toString());
    line.put("name", node.map(roster::nameOf).orElse(null));
    line.put("group", node.map(roster::groupOf).orElse(null));
    line.putAll(change.forecast().toPlain(clock.now()));
    return line;
  }

  private Object control() {
    return Map.of("policy", control.policy(), "mode", control.mode().toString());
  }
}
