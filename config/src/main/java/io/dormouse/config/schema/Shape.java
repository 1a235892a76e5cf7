package io.dormouse.config.schema;

import io.dormouse.config.yaml.Tree;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** How one type of value is read, written and described. */
interface Shape {
  /** Returns the value, or null after telling the context what is wrong. */
  @Nullable Object read(Tree tree, ReadContext context);

  /** The value as texts, lists and maps, with secrets hidden. */
  Object write(Object value);

  /** What may be written, to follow the word "expected". */
  String allowed();

  /** What stands in for a value that was left out, if anything can. */
  default Optional<Tree> whenAbsent(Tree.Place place) {
    return Optional.empty();
  }

  /** The keys inside a value of this shape, with paths that start with {@code path}. */
  default List<Key> keys(String path) {
    return List.of();
  }
}
