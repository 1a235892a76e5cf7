package io.dormouse.config.schema;

import io.dormouse.config.BadInputException;
import io.dormouse.config.yaml.Tree;
import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.RecordComponent;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A record whose components are settings. */
final class SectionShape implements Shape {
  private final List<Field> fields;
  private final Constructor<?> constructor;
  private final @Nullable ScalarShape shorthand;

  /**
   * Looks up a record's declaration.
   *
   * @param shorthand reads a single word that stands for the whole section
   */
  SectionShape(Class<?> type, @Nullable ScalarShape shorthand) {
    RecordComponent[] components = type.getRecordComponents();
    this.fields = Arrays.stream(components).map(Field::of).toList();
    this.shorthand = shorthand;
    try {
      this.constructor =
          type.getDeclaredConstructor(
              Arrays.stream(components).map(RecordComponent::getType).toArray(Class<?>[]::new));
    } catch (NoSuchMethodException e) {
      throw new IllegalStateException(e);
    }
    constructor.setAccessible(true);
  }

  static boolean isSection(Class<?> type) {
    return type.isRecord()
        && Arrays.stream(type.getRecordComponents())
            .anyMatch(component -> component.isAnnotationPresent(Setting.class));
  }

  /** The pairs that have one of these keys. The others, and repeats, are reported. */
  static Map<String, Tree.Pair> known(
      Tree.Mapping mapping, List<String> keys, ReadContext context) {
    Map<String, Tree.Pair> known = new LinkedHashMap<>();
    for (Tree.Pair pair : mapping.pairs()) {
      if (keys.contains(pair.key())) {
        Tree.Pair first = known.putIfAbsent(pair.key(), pair);
        if (first != null) {
          context
              .at(pair.key())
              .report(pair.place(), "already set on line " + first.place().line());
        }
      } else {
        reportUnknown(pair, mapping, keys, context);
      }
    }
    return known;
  }

  private static void reportUnknown(
      Tree.Pair pair, Tree.Mapping mapping, List<String> keys, ReadContext context) {
    // A key without a value may be a piece of a password, so only its known start is shown.
    String name = pair.key().split("[:=\\s]", 2)[0];
    Optional<String> guess = KeyMessages.didYouMean(name, keys);
    String choices = "the keys here are " + String.join(", ", keys);
    boolean typo = guess.isPresent() && name.matches("[a-zA-Z_-]+");
    if (keys.contains(name)) {
      context.at(name).report(pair.place(), "write a colon and a space between key and value");
    } else if (pair.value().isBlank() && guess.isEmpty()) {
      context.report(pair.place(), "an unknown key without a value; " + choices);
    } else if (!typo && followsSecret(pair, mapping)) {
      context.report(
          pair.place(), "an unknown key; put a value that holds a comma in quotes; " + choices);
    } else {
      context.at(name).report(pair.place(), "no such key; " + guess.orElse(choices));
    }
  }

  /** Inside { }, a comma in an earlier value of the line makes a key of what follows it. */
  private static boolean followsSecret(Tree.Pair pair, Tree.Mapping mapping) {
    return mapping.pairs().stream()
        .takeWhile(earlier -> !earlier.equals(pair))
        .anyMatch(
            earlier ->
                earlier.place().equals(pair.place())
                    && earlier.key().matches("(.*-)?(url|password|token|key)"));
  }

  List<Field> fields() {
    return fields;
  }

  /** The pairs that give a value to a field, or null if the tree is no section. */
  @Nullable Map<String, Tree.Pair> written(Tree tree, ReadContext context) {
    List<String> keys = fields.stream().map(Field::key).toList();
    if (!(tree instanceof Tree.Mapping mapping)) {
      context.report(
          tree.place(), "expected 'key: value' lines with the keys " + String.join(", ", keys));
      return null;
    }
    Map<String, Tree.Pair> written = known(mapping, keys, context);
    written.values().removeIf(pair -> context.isBlank(pair.value()));
    return written;
  }

  @Override
  public @Nullable Object read(Tree tree, ReadContext context) {
    if (shorthand != null && tree instanceof Tree.Scalar) {
      return shorthand.read(tree, context);
    }
    Map<String, Tree.Pair> written = written(tree, context);
    if (written == null) {
      return null;
    }
    int before = context.mistakeCount();
    @Nullable Object[] values = new Object[fields.size()];
    for (int i = 0; i < values.length; i++) {
      Field field = fields.get(i);
      Tree.Pair pair = written.get(field.key());
      ReadContext inside = context.at(field.key());
      values[i] =
          pair == null
              ? field.readDefault(tree.place(), inside)
              : field.shape().read(pair.value(), inside);
    }
    if (context.mistakeCount() > before) {
      return null;
    }
    try {
      Object section = construct(values);
      if (section instanceof Blueprint<?> blueprint) {
        blueprint.build();
      }
      return section;
    } catch (IllegalArgumentException | BadInputException e) {
      reportRefusal(String.valueOf(e.getMessage()), tree, context);
      return null;
    }
  }

  /** Points a constructor's "some.key: why" at the line of that key. */
  private void reportRefusal(String message, Tree section, ReadContext context) {
    String[] parts = message.split(":? ", 2);
    String[] path = parts[0].split("\\.");
    if (parts.length < 2 || fields.stream().noneMatch(field -> field.key().equals(path[0]))) {
      context.report(section.place(), message);
      return;
    }
    Tree tree = section;
    Tree.Place place = section.place();
    for (String key : path) {
      Tree.Pair pair = tree instanceof Tree.Mapping map ? map.find(key).orElse(null) : null;
      if (pair == null) {
        break;
      }
      place = pair.place();
      tree = pair.value();
    }
    context.at(parts[0]).report(place, parts[1]);
  }

  Object construct(@Nullable Object[] values) {
    try {
      return constructor.newInstance(values);
    } catch (InvocationTargetException e) {
      throw e.getCause() instanceof RuntimeException cause ? cause : new IllegalStateException(e);
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(e);
    }
  }

  @Override
  public Object write(Object section) {
    Map<String, Object> plain = new LinkedHashMap<>();
    for (Field field : fields) {
      Object value = field.valueIn(section);
      Object written = value == null ? Map.of() : field.shape().write(value);
      if (!written.equals(Map.of()) && !written.equals(List.of())) {
        plain.put(field.key(), written);
      }
    }
    return plain;
  }

  @Override
  public String allowed() {
    return shorthand == null ? "a section" : shorthand.allowed() + ", or a section";
  }

  @Override
  public Optional<Tree> whenAbsent(Tree.Place place) {
    return Optional.of(new Tree.Mapping(place, List.of()));
  }

  @Override
  public List<Key> keys(String path) {
    List<Key> keys = new ArrayList<>();
    for (Field field : fields) {
      String inner = path.isEmpty() ? field.key() : path + "." + field.key();
      keys.add(field.describe(inner));
      keys.addAll(field.shape().keys(inner));
    }
    return keys;
  }
}
