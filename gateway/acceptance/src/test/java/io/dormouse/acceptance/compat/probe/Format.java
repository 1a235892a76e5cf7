package io.dormouse.acceptance.compat.probe;

import com.fasterxml.jackson.databind.JsonNode;
import io.dormouse.config.scenario.Scenarios;
import io.dormouse.config.schema.Blueprint;
import io.dormouse.config.schema.Key;
import io.dormouse.config.schema.Schema;
import io.dormouse.config.settings.Settings;
import io.dormouse.config.yaml.Yaml;
import java.lang.reflect.Field;
import java.lang.reflect.RecordComponent;
import java.nio.file.Path;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;

/** The two kinds of file that users write, as the build on the class path reads them. */
public enum Format {
  SETTINGS(Settings.class),
  SCENARIO(Scenarios.class);

  private static final Pattern VARIABLE = Pattern.compile("\\$\\{(\\w+)");

  private final Schema<?> schema;

  Format(Class<?> owner) {
    try {
      // The scenarios' schema is not public.
      Field field = owner.getDeclaredField("SCHEMA");
      field.setAccessible(true);
      schema = (Schema<?>) field.get(null);
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("Format must be told where the schema has moved", e);
    }
  }

  List<Key> keys() {
    return schema.keys();
  }

  /** Every variable that the text names is set. */
  Object read(String text, Path folder) {
    Map<String, String> environment = new HashMap<>();
    VARIABLE
        .matcher(text)
        .results()
        .forEach(name -> environment.put(name.group(1), "5e".repeat(16)));
    return schema.read(Yaml.parse(text, "text"), folder, environment);
  }

  /** Settings as {@code check-config} prints them; a scenario as the simulator is given it. */
  JsonNode inForce(Sample sample) {
    Object file = read(sample.text(), Path.of(sample.folder()));
    return file instanceof Settings settings
        ? Trees.JSON.<JsonNode>valueToTree(Settings.SCHEMA.toPlain(settings)).at(sample.pointer())
        : Trees.JSON.valueToTree(plain(((Blueprint<?>) file).build()));
  }

  private static Object plain(Object value) {
    if (value instanceof Collection<?> items) {
      return items.stream().map(Format::plain).toList();
    } else if (value instanceof Record) {
      Map<String, Object> members = new HashMap<>();
      for (RecordComponent component : value.getClass().getRecordComponents()) {
        try {
          members.put(component.getName(), plain(component.getAccessor().invoke(value)));
        } catch (ReflectiveOperationException e) {
          throw new IllegalStateException(e);
        }
      }
      return members.isEmpty() ? value.getClass().getSimpleName() : members;
    }
    return String.valueOf(value);
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
