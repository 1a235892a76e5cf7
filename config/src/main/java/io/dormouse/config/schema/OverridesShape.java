package io.dormouse.config.schema;

import io.dormouse.config.yaml.Tree;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A section in which only the keys that are written count. */
record OverridesShape(SectionShape section) implements Shape {
  @Override
  public @Nullable Object read(Tree tree, ReadContext context) {
    Map<String, Tree.Pair> written = section.written(tree, context);
    if (written == null) {
      return null;
    }
    Map<String, Object> values = new LinkedHashMap<>();
    for (Field field : section.fields()) {
      Tree.Pair pair = written.get(field.key());
      Object value =
          pair == null ? null : field.shape().read(pair.value(), context.at(field.key()));
      if (value != null) {
        values.put(field.key(), value);
      }
    }
    return values.size() == written.size() ? new Overrides<>(section, values) : null;
  }

  @Override
  public Object write(Object overrides) {
    Map<String, Object> plain = new LinkedHashMap<>();
    for (Field field : section.fields()) {
      ((Overrides<?>) overrides)
          .valueOf(field)
          .ifPresent(value -> plain.put(field.key(), field.shape().write(value)));
    }
    return plain;
  }

  @Override
  public String allowed() {
    return "any keys of the top-level section of this name";
  }

  @Override
  public Optional<Tree> whenAbsent(Tree.Place place) {
    return section.whenAbsent(place);
  }
}
