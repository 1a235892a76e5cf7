package io.dormouse.analytics.model;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Values for some of a node's knobs. A knob that is absent is one that nothing is said about. */
public final class NodeSettings {
  public static final NodeSettings NONE = new NodeSettings(Map.of());

  private final Map<Knob<?>, Object> values;

  private NodeSettings(Map<Knob<?>, Object> values) {
    this.values = Map.copyOf(values);
  }

  public static <T> NodeSettings of(Knob<T> knob, T value) {
    return NONE.with(knob, value);
  }

  /** Reads a map such as {@code {"duty_percent": 5}}, or names the field that is wrong. */
  public static NodeSettings fromPlain(Map<String, ?> plain) {
    Map<Knob<?>, Object> values = new HashMap<>();
    plain.forEach(
        (key, value) -> {
          Knob<?> knob = Knob.named(key);
          values.put(knob, knob.fromPlain(value));
        });
    return new NodeSettings(values);
  }

  public Map<String, Object> toPlain() {
    Map<String, Object> plain = new LinkedHashMap<>();
    knobs().forEach(knob -> plain.put(knob.key(), knob.toPlain(get(knob).orElseThrow())));
    return plain;
  }

  public <T> Optional<T> get(Knob<T> knob) {
    return Optional.ofNullable(values.get(knob)).map(knob::cast);
  }

  public boolean has(Knob<?> knob) {
    return values.containsKey(knob);
  }

  public boolean isEmpty() {
    return values.isEmpty();
  }

  /** The knobs that have a value, in the order of {@link Knob#ALL}. */
  public List<Knob<?>> knobs() {
    return Knob.ALL.stream().filter(this::has).toList();
  }

  public <T> NodeSettings with(Knob<T> knob, T value) {
    return with(new NodeSettings(Map.of(knob, value)));
  }

  /** These settings, overridden by {@code newer}. */
  public NodeSettings with(NodeSettings newer) {
    if (newer.isEmpty() || isEmpty()) {
      return isEmpty() ? newer : this;
    }
    Map<Knob<?>, Object> merged = new HashMap<>(values);
    merged.putAll(newer.values);
    return new NodeSettings(merged);
  }

  /** These settings, with one knob's value changed if it has one. */
  public <T> NodeSettings map(Knob<T> knob, UnaryOperator<T> change) {
    return get(knob).map(value -> with(knob, change.apply(value))).orElse(this);
  }

  public NodeSettings only(Predicate<Knob<?>> keep) {
    Map<Knob<?>, Object> kept = null;
    for (Map.Entry<Knob<?>, Object> value : values.entrySet()) {
      if (keep.test(value.getKey())) {
        kept = kept == null ? new HashMap<>() : kept;
        kept.put(value.getKey(), value.getValue());
      }
    }
    return kept == null ? NONE : new NodeSettings(kept);
  }

  /** Those of these settings that {@code current} lacks or holds another value for. */
  public NodeSettings differingFrom(NodeSettings current) {
    return only(knob -> !Objects.equals(values.get(knob), current.values.get(knob)));
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof NodeSettings settings && values.equals(settings.values);
  }

  @Override
  public int hashCode() {
    return values.hashCode();
  }

  @Override
  public String toString() {
    return toPlain().toString();
  }
}
