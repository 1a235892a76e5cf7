package io.dormouse.gateway.ops;

import io.dormouse.gateway.json.Json;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** The arguments that operations take. One name means one thing in all of them. */
public enum Parameter {
  NODE(Type.STRING, "A node id: 4 or 16 hex digits."),
  GROUP(Type.STRING, "The name of a group of nodes."),
  NAME(Type.STRING, "Up to 64 characters. Leave it out to clear the name."),
  SETTINGS(Type.OBJECT, "Values by knob, such as {\"duty_percent\": 5}."),
  KNOBS(Type.ARRAY, "The knobs to release. Without it, all."),
  POLICY(Type.STRING, "The name of a policy."),
  MODE(Type.STRING, "observe or apply."),
  ALERT(Type.STRING, "The id of a firing alert."),
  ROLLOUT(Type.INTEGER, "The id of a rollout."),
  CANARY_PERCENT(Type.NUMBER, "The share of the nodes that goes first. Default 10."),
  WAVES(Type.INTEGER, "In how many waves the rest follow. Default 3."),
  SOAK_S(Type.NUMBER, "For how many seconds the field is watched after each wave. Default 600."),
  LATENCY_TOLERANCE_PERCENT(Type.NUMBER, "By how much a node's latency may grow. Default 50."),
  DRY_RUN(Type.BOOLEAN, "Only say which nodes would go in which wave."),
  FROM(Type.STRING, "An ISO 8601 time. Default: a day before the end."),
  TO(Type.STRING, "An ISO 8601 time. Default: now."),
  POINTS(Type.INTEGER, "The most points in a series. Default 500."),
  LIMIT(Type.INTEGER, "The most entries. Default 100."),
  BY(Type.STRING, "Your name, for the audit trail.");

  private final Type type;
  private final String description;

  Parameter(Type type, String description) {
    this.type = type;
    this.description = description;
  }

  /**
   * What text stands for in a URL or on a command line. Text that does not fit is left to be
   * refused.
   */
  public static Object fromText(String key, String text) {
    Type type =
        Stream.of(values())
            .filter(known -> known.key().equals(key))
            .map(Parameter::type)
            .findFirst()
            .orElse(Type.STRING);
    return switch (type) {
      case STRING -> text;
      case ARRAY -> List.of(text.split(","));
      case INTEGER, NUMBER, BOOLEAN, OBJECT -> Json.readOrKeep(text);
    };
  }

  public String key() {
    return name().toLowerCase(Locale.ROOT);
  }

  public Type type() {
    return type;
  }

  public String description() {
    return description;
  }

  /** The JSON types. */
  public enum Type {
    STRING,
    INTEGER,
    NUMBER,
    BOOLEAN,
    ARRAY,
    OBJECT
  }
}
