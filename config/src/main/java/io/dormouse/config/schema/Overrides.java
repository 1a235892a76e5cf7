package io.dormouse.config.schema;

import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Some keys of a section, to be laid over the site's values for one group or node. */
public final class Overrides<T> {
  private final SectionShape section;
  private final Map<String, Object> values;

  Overrides(SectionShape section, Map<String, Object> values) {
    this.section = section;
    this.values = Map.copyOf(values);
  }

  /**
   * A copy of {@code base} with these keys replaced.
   *
   * @throws IllegalArgumentException if the section refuses the combination
   */
  @SuppressWarnings("unchecked")
  public T applyTo(T base) {
    if (values.isEmpty()) {
      return base;
    }
    return (T)
        section.construct(
            section.fields().stream()
                .map(field -> valueOf(field).orElseGet(() -> field.valueIn(base)))
                .toArray());
  }

  Optional<Object> valueOf(Field field) {
    return Optional.ofNullable(values.get(field.key()));
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Overrides<?> overrides && values.equals(overrides.values);
  }

  @Override
  public int hashCode() {
    return values.hashCode();
  }

  @Override
  public String toString() {
    return values.toString();
  }
}
