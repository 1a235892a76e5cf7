package io.dormouse.config.schema;

import io.dormouse.config.yaml.Tree;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A list. One item may be written without brackets. */
record ListShape(Shape item, boolean required) implements Shape {
  @Override
  public @Nullable Object read(Tree tree, ReadContext context) {
    List<Tree> items = tree instanceof Tree.Sequence list ? list.items() : List.of(tree);
    if (items.isEmpty() && required) {
      context.report(tree.place(), "the list is empty, but needs at least one item");
      return null;
    }
    List<Object> values = new ArrayList<>();
    for (int i = 0; i < items.size(); i++) {
      Object value =
          item.read(items.get(i), tree instanceof Tree.Sequence ? context.at(i) : context);
      if (value != null) {
        values.add(value);
      }
    }
    return values.size() == items.size() ? List.copyOf(values) : null;
  }

  @Override
  public Object write(Object value) {
    return ((List<?>) value).stream().map(item::write).toList();
  }

  @Override
  public String allowed() {
    return item instanceof SectionShape
        ? "a list of sections"
        : "a list, each item " + item.allowed();
  }

  @Override
  public Optional<Tree> whenAbsent(Tree.Place place) {
    return required ? Optional.empty() : Optional.of(new Tree.Sequence(place, List.of()));
  }

  @Override
  public List<Key> keys(String path) {
    return item.keys(path + "[]");
  }
}
