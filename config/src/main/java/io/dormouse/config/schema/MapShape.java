package io.dormouse.config.schema;

import io.dormouse.config.yaml.Tree;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Values under names that the user chooses, in the order in which they were written. */
record MapShape(ScalarShape name, Shape item) implements Shape {
  @Override
  public @Nullable Object read(Tree tree, ReadContext context) {
    if (!(tree instanceof Tree.Mapping mapping)) {
      context.report(tree.place(), "expected " + allowed());
      return null;
    }
    int before = context.mistakeCount();
    Map<Object, Object> values = new LinkedHashMap<>();
    for (Tree.Pair pair : mapping.pairs()) {
      ReadContext inside = context.at(pair.key());
      Object key = name.read(new Tree.Scalar(pair.place(), pair.key(), true), inside);
      Tree written =
          pair.value().isBlank()
              ? item.whenAbsent(pair.place()).orElse(pair.value())
              : pair.value();
      Object value = item.read(written, inside);
      if (key != null && value != null && values.put(key, value) != null) {
        inside.report(pair.place(), "this is written twice");
      }
    }
    return context.mistakeCount() == before ? Collections.unmodifiableMap(values) : null;
  }

  @Override
  public Object write(Object value) {
    Map<String, Object> plain = new LinkedHashMap<>();
    ((Map<?, ?>) value).forEach((key, each) -> plain.put(key.toString(), item.write(each)));
    return plain;
  }

  @Override
  public String allowed() {
    return "a map from " + name.allowed() + " to " + item.allowed();
  }

  @Override
  public Optional<Tree> whenAbsent(Tree.Place place) {
    return Optional.of(new Tree.Mapping(place, List.of()));
  }

  @Override
  public List<Key> keys(String path) {
    return item.keys(path + ".*");
  }
}
