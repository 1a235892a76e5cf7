package io.dormouse.gateway.ops;

import io.dormouse.analytics.alert.Alert;
import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.Plain;
import io.dormouse.config.settings.ControlSettings.Mode;
import io.dormouse.gateway.loop.Audit;
import io.dormouse.gateway.loop.Audit.Caller;
import io.dormouse.gateway.loop.ControlLoop;
import io.dormouse.gateway.loop.Scope;
import io.dormouse.gateway.loop.TrackedNode;
import io.dormouse.gateway.staged.Change;
import io.dormouse.gateway.staged.StagedRollouts;
import io.dormouse.gateway.watch.BatteryChange;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.Stream;

/** Operations on the site as a whole: policy, mode, alerts, rollouts and battery changes. */
final class SiteOperations {
  private static final double DAY_SECONDS = 86_400;

  private final ControlLoop loop;
  private final StagedRollouts rollouts;
  private final Audit audit;

  SiteOperations(ControlLoop loop, StagedRollouts rollouts) {
    this.loop = loop;
    this.rollouts = rollouts;
    audit = loop.audit();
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

  Object switchPolicy(Arguments arguments, Caller caller) {
    String before = loop.control().policy();
    String policy = arguments.required(Parameter.POLICY, Arguments::text);
    try {
      loop.switchPolicy(policy);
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
    audit.record(caller, "set-mode", Scope.ALL, loop.control().mode().toString(), name);
    loop.switchMode(mode);
    return control();
  }

  Object alerts() {
    return loop.alerts().active().stream().map(Alert::toPlain).toList();
  }

  Object acknowledge(Arguments arguments, Caller caller) {
    String id = arguments.required(Parameter.ALERT, Arguments::text);
    if (!loop.alerts().acknowledge(id, caller.who())) {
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
    Optional<String> obstacle = rollouts.obstacle(change);
    if (obstacle.isPresent()) {
      throw Refusal.invalid("no node can take this; " + obstacle.get());
    }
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
    return new Listing<>(loop.batteries().changes(), this::line, host);
  }

  private Object line(BatteryChange change) {
    Optional<TrackedNode> node = loop.roster().find(change.node());
    Map<String, Object> line = new LinkedHashMap<>();
    line.put("node", change.node().toString());
    line.put("name", node.map(loop.roster()::nameOf).orElse(null));
    line.put("group", node.map(loop.roster()::groupOf).orElse(null));
    line.putAll(change.forecast().toPlain(loop.now()));
    return line;
  }

  private Object control() {
    return Map.of("policy", loop.control().policy(), "mode", loop.control().mode().toString());
  }
}
