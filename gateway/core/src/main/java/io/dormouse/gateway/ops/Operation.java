package io.dormouse.gateway.ops;

import static io.dormouse.gateway.ops.Parameter.ALERT;
import static io.dormouse.gateway.ops.Parameter.BY;
import static io.dormouse.gateway.ops.Parameter.CANARY_PERCENT;
import static io.dormouse.gateway.ops.Parameter.DRY_RUN;
import static io.dormouse.gateway.ops.Parameter.FROM;
import static io.dormouse.gateway.ops.Parameter.GROUP;
import static io.dormouse.gateway.ops.Parameter.KNOBS;
import static io.dormouse.gateway.ops.Parameter.LATENCY_TOLERANCE_PERCENT;
import static io.dormouse.gateway.ops.Parameter.LIMIT;
import static io.dormouse.gateway.ops.Parameter.MODE;
import static io.dormouse.gateway.ops.Parameter.NAME;
import static io.dormouse.gateway.ops.Parameter.NODE;
import static io.dormouse.gateway.ops.Parameter.POINTS;
import static io.dormouse.gateway.ops.Parameter.POLICY;
import static io.dormouse.gateway.ops.Parameter.ROLLOUT;
import static io.dormouse.gateway.ops.Parameter.SETTINGS;
import static io.dormouse.gateway.ops.Parameter.SOAK_S;
import static io.dormouse.gateway.ops.Parameter.TO;
import static io.dormouse.gateway.ops.Parameter.WAVES;

import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** The catalogue from which MQTT requests, the HTTP API, its OpenAPI file and the CLI are made. */
public enum Operation {
  STATUS(Effect.READS, "Show the policy, radios, sinks, journal and counters."),
  NODES(Effect.READS, "List the nodes.", GROUP),
  EXPLAIN(Effect.READS, "Show a node, and why it has its settings.", NODE),
  GROUPS(Effect.READS, "List the groups, with what is pinned on them."),
  BATTERY_CHANGES(Effect.READS, "List the batteries by the date on which they run out."),
  ALERTS(Effect.READS, "List the alerts that are firing."),
  ROLLOUTS(Effect.READS, "List the staged rollouts, newest first."),

  HISTORY(Effect.RECALLS, "Give a node's reports and readings as series.", NODE, FROM, TO, POINTS),
  DECISIONS(Effect.RECALLS, "List decisions with their reasons, newest first.", NODE, LIMIT),
  ALERT_HISTORY(
      Effect.RECALLS, "List alerts as they fired and resolved, newest first.", NODE, LIMIT),
  AUDIT(Effect.RECALLS, "List who changed what, newest first.", NODE, LIMIT),

  SET_NAME(Effect.CHANGES, "Name a node.", NODE, NAME),
  SET_GROUP(Effect.CHANGES, "Put a node into a group, or without one, take it out.", NODE, GROUP),
  SET(
      Effect.CHANGES,
      "Send settings to a node or a group. Policies keep off them for a while.",
      NODE,
      GROUP,
      SETTINGS),
  PIN(
      Effect.CHANGES,
      "Fix settings on a node, a group or, with neither, on all nodes.",
      NODE,
      GROUP,
      SETTINGS),
  UNPIN(Effect.CHANGES, "Hand settings back to the policy.", NODE, GROUP, KNOBS),
  FORGET(Effect.CHANGES, "Drop a node that is gone. Its history stays.", NODE),
  SET_POLICY(Effect.CHANGES, "Switch the policy.", POLICY),
  SET_MODE(Effect.CHANGES, "Switch between observe and apply.", MODE),
  ACKNOWLEDGE(Effect.CHANGES, "Acknowledge an alert.", ALERT),
  START_ROLLOUT(
      Effect.CHANGES,
      "Pin settings on a group or on all nodes in stages, undoing them if the field suffers.",
      GROUP,
      SETTINGS,
      CANARY_PERCENT,
      WAVES,
      SOAK_S,
      LATENCY_TOLERANCE_PERCENT,
      DRY_RUN),
  ABORT_ROLLOUT(Effect.CHANGES, "Stop a rollout and undo it.", ROLLOUT);

  private final Effect effect;
  private final String summary;
  private final List<Parameter> parameters;

  Operation(Effect effect, String summary, Parameter... parameters) {
    this.effect = effect;
    this.summary = summary;
    this.parameters =
        Stream.concat(
                Stream.of(parameters), effect == Effect.CHANGES ? Stream.of(BY) : Stream.empty())
            .toList();
  }

  public static Operation named(String key) {
    return Stream.of(values())
        .filter(operation -> operation.key().equals(key))
        .findFirst()
        .orElseThrow(
            () ->
                Refusal.notFound(
                    "no operation is named '"
                        + key
                        + "'; choose from "
                        + Stream.of(values()).map(Operation::key).toList()));
  }

  /** Such as {@code start-rollout}. */
  public String key() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  public Effect effect() {
    return effect;
  }

  public String summary() {
    return summary;
  }

  public List<Parameter> parameters() {
    return parameters;
  }

  /** What an operation touches. */
  public enum Effect {
    /** Reads the loop's state. */
    READS,
    /** Reads the journal, and leaves the loop alone. */
    RECALLS,
    CHANGES
  }
}
