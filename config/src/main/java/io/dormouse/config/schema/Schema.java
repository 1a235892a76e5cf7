package io.dormouse.config.schema;

import static java.util.Objects.requireNonNull;

import io.dormouse.config.yaml.Tree;
import io.dormouse.config.yaml.Yaml;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/**
 * Reads, prints and describes one record type whose components are declared with {@link Setting}.
 *
 * <p>Reading throws {@link BadInputException} with all the mistakes, one to a line.
 */
public final class Schema<T> {
  private final Class<T> type;
  private final SectionShape shape;

  private Schema(Class<T> type) {
    this.type = type;
    this.shape = new SectionShape(type, null);
  }

  public static <T extends Record> Schema<T> of(Class<T> type) {
    return new Schema<>(type);
  }

  /** Reads a file. Relative paths in it start from the file's folder. */
  public T read(Path file, Map<String, String> environment) {
    Tree tree = Yaml.read(file);
    return read(tree, requireNonNull(file.toAbsolutePath().getParent()), environment);
  }

  /** Reads a tree. Relative paths in it start from {@code folder}. */
  public T read(Tree tree, Path folder, Map<String, String> environment) {
    ReadContext context = new ReadContext(folder, environment);
    Object value =
        shape.read(tree.isBlank() ? new Tree.Mapping(tree.place(), List.of()) : tree, context);
    if (value == null || context.mistakeCount() > 0) {
      throw context.failure();
    }
    return type.cast(value);
  }

  /** Reads YAML that names no variables. Relative paths start from the working directory. */
  public T parse(String yaml) {
    return read(Yaml.parse(yaml, "text"), Path.of("").toAbsolutePath(), Map.of());
  }

  /** Every value in force, as maps, lists and texts, with secrets hidden. */
  public Object toPlain(T value) {
    return shape.write(value);
  }

  /** Every key at every depth, each section before its own keys. */
  public List<Key> keys() {
    return shape.keys("");
  }
}
