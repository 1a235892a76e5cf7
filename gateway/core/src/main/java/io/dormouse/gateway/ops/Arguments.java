package io.dormouse.gateway.ops;

import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.model.Plain;
import io.dormouse.gateway.loop.Scope;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.format.DateTimeParseException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Pattern;

/**
 * The arguments of one request. Each getter refuses a bad value by naming it and what it allows.
 */
final class Arguments {
  private static final Pattern LABEL = Pattern.compile("\\P{Cc}{1,64}");

  private final Map<String, Object> values;

  Arguments(Operation operation, Map<String, Object> values) {
    List<String> allowed = operation.parameters().stream().map(Parameter::key).toList();
    for (String key : values.keySet()) {
      if (!allowed.contains(key)) {
        throw Refusal.invalid(
            key
                + ": "
                + operation.key()
                + " takes "
                + (allowed.isEmpty() ? "no arguments" : "only " + allowed));
      }
    }
    this.values = values;
  }

  <T> Optional<T> optional(Parameter parameter, Function<Object, T> read) {
    return Optional.ofNullable(values.get(parameter.key()))
        .map(plain -> Refusal.unlessValid(parameter.key() + ": ", () -> read.apply(plain)));
  }

  <T> T required(Parameter parameter, Function<Object, T> read) {
    return optional(parameter, read)
        .orElseThrow(
            () ->
                Refusal.invalid(parameter.key() + ": this is missing. " + parameter.description()));
  }

  double number(Parameter parameter, double min, double max, double byDefault) {
    return optional(parameter, plain -> Plain.number(plain, min, max)).orElse(byDefault);
  }

  int whole(Parameter parameter, int min, int max, int byDefault) {
    return optional(parameter, plain -> Plain.whole(plain, min, max)).orElse(byDefault);
  }

  NodeId node() {
    return required(Parameter.NODE, Plain::nodeId);
  }

  /** A node, a group, or with neither, all nodes. */
  Scope scope() {
    NodeId node = optional(Parameter.NODE, Plain::nodeId).orElse(null);
    String group = optional(Parameter.GROUP, Arguments::label).orElse(null);
    if (node != null && group != null) {
      throw Refusal.invalid("give a node or a group, not both");
    }
    return new Scope(node, group);
  }

  NodeSettings settings() {
    if (!(required(Parameter.SETTINGS, plain -> plain) instanceof Map<?, ?> given)
        || given.isEmpty()) {
      throw Refusal.invalid("settings: expected an object with some of " + Knob.ALL);
    }
    Map<String, Object> plain = new LinkedHashMap<>();
    given.forEach((key, value) -> plain.put(String.valueOf(key), value));
    return Refusal.unlessValid("", () -> NodeSettings.fromPlain(plain));
  }

  static String text(Object plain) {
    if (plain instanceof String text) {
      return text;
    }
    throw new IllegalArgumentException("expected text, but got " + plain);
  }

  static String label(Object plain) {
    String text = text(plain).strip();
    if (!LABEL.matcher(text).matches()) {
      throw new IllegalArgumentException("expected 1 to 64 characters on one line");
    }
    return text;
  }

  static Instant time(Object plain) {
    try {
      return OffsetDateTime.parse(text(plain)).toInstant();
    } catch (DateTimeParseException e) {
      throw new IllegalArgumentException(
          "expected a time such as 2026-03-01T12:00:00Z, but got \"" + plain + "\"", e);
    }
  }

  static List<Knob<?>> knobs(Object plain) {
    if (plain instanceof List<?> keys) {
      return keys.stream().<Knob<?>>map(key -> Knob.named(text(key))).toList();
    }
    throw new IllegalArgumentException("expected a list with some of " + Knob.ALL);
  }
}
