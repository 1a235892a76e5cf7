package io.dormouse.config.schema;

import static java.util.Objects.requireNonNull;

import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.config.yaml.Tree;
import io.dormouse.config.yaml.Yaml;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One component of a record, with its declaration. */
record Field(
    String key, Setting setting, Shape shape, boolean optional, RecordComponent component) {
  static Field of(RecordComponent component) {
    Setting setting =
        requireNonNull(component.getAnnotation(Setting.class), component + " lacks @Setting");
    return new Field(
        setting.key().isEmpty() ? KeyMessages.kebab(component.getName()) : setting.key(),
        setting,
        shapeOf(component.getGenericType(), setting),
        component.getAnnotatedType().isAnnotationPresent(Nullable.class),
        component);
  }

  private static Shape shapeOf(Type type, Setting setting) {
    if (type instanceof ParameterizedType generic) {
      Type[] arguments = generic.getActualTypeArguments();
      if (generic.getRawType() == List.class) {
        return new ListShape(shapeOf(arguments[0], setting), setting.required());
      } else if (generic.getRawType() == Map.class) {
        return new MapShape(
            (ScalarShape) shapeOf(arguments[0], setting), shapeOf(arguments[1], setting));
      } else if (generic.getRawType() == Overrides.class) {
        return new OverridesShape(new SectionShape((Class<?>) arguments[0], null));
      }
    } else if (type == NodeSettings.class) {
      return new KnobsShape();
    } else if (type instanceof Class<?> plain) {
      ScalarShape scalar = ScalarShapes.of(plain, setting).orElse(null);
      if (SectionShape.isSection(plain)) {
        return new SectionShape(plain, scalar);
      } else if (scalar != null) {
        return scalar;
      }
    }
    throw new IllegalStateException("a setting cannot be of type " + type);
  }

  /** The value of a key that was left out of the section at {@code place}. */
  @Nullable Object readDefault(Tree.Place place, ReadContext context) {
    String text = setting.byDefault();
    if (text.startsWith("[") || text.startsWith("{")) {
      return shape.read(Yaml.parse(text, "the default of " + key), context);
    } else if (!text.isEmpty()) {
      return shape.read(new Tree.Scalar(place, text, true), context);
    } else if (optional) {
      return null;
    }
    Optional<Tree> empty = shape.whenAbsent(place);
    if (empty.isEmpty()) {
      context.report(place, "this is missing; expected " + shape.allowed());
    }
    return empty.map(tree -> shape.read(tree, context)).orElse(null);
  }

  @Nullable Object valueIn(Object section) {
    try {
      return component.getAccessor().invoke(section);
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(e);
    }
  }

  Key describe(String path) {
    String words = key.replace('-', ' ');
    String label = Character.toUpperCase(words.charAt(0)) + words.substring(1);
    return new Key(
        path,
        kind(),
        setting.label().isEmpty() ? label : setting.label(),
        setting.doc(),
        shape.allowed(),
        setting.byDefault(),
        setting.min(),
        setting.max(),
        presence(),
        shape instanceof ScalarShape scalar ? scalar.choices() : List.of());
  }

  private Key.Presence presence() {
    if (!setting.byDefault().isEmpty()) {
      return Key.Presence.DEFAULTED;
    } else if (optional) {
      return Key.Presence.OPTIONAL;
    }
    boolean canBeEmpty = shape.whenAbsent(new Tree.Place(key, 0)).isPresent();
    return canBeEmpty ? Key.Presence.DEFAULTED : Key.Presence.REQUIRED;
  }

  private Key.Kind kind() {
    if (shape instanceof ScalarShape scalar) {
      return scalar.kind();
    } else if (shape instanceof ListShape list && list.item() instanceof ScalarShape) {
      return Key.Kind.LIST;
    }
    return shape instanceof SectionShape ? Key.Kind.SECTION : Key.Kind.NESTED;
  }
}
