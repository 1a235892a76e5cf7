package io.dormouse.config.schema;

import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.config.yaml.Tree;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A node's settings, under the names that MQTT and HTTP commands use. */
final class KnobsShape implements Shape {
  /** A slot plan only makes sense for the whole network, so nobody writes one by hand. */
  private static final List<String> KEYS =
      Knob.ALL.stream().filter(knob -> !knob.equals(Knob.SLOTS)).map(Knob::key).toList();

  @Override
  public @Nullable Object read(Tree tree, ReadContext context) {
    if (!(tree instanceof Tree.Mapping mapping)) {
      context.report(tree.place(), "expected " + allowed());
      return null;
    }
    int before = context.mistakeCount();
    NodeSettings settings = NodeSettings.NONE;
    for (Tree.Pair pair : SectionShape.known(mapping, KEYS, context).values()) {
      ReadContext inside = context.at(pair.key());
      String text = pair.value() instanceof Tree.Scalar scalar ? inside.expand(scalar) : "";
      try {
        if (text != null) {
          settings = settings.with(NodeSettings.fromPlain(Map.of(pair.key(), plain(pair, text))));
        }
      } catch (IllegalArgumentException e) {
        inside.report(pair.place(), String.valueOf(e.getMessage()).replace(pair.key() + ": ", ""));
      }
    }
    return context.mistakeCount() == before ? settings : null;
  }

  /** The value as JSON would hold it. The key names the unit, which the text may repeat. */
  private static Object plain(Tree.Pair pair, String text) {
    Knob<?> knob = Knob.named(pair.key());
    if (knob.equals(Knob.PARENT) || knob.equals(Knob.SYNCHRONIZER)) {
      return text;
    }
    try {
      if (knob.equals(Knob.SOLE_SCHEDULE) || knob.equals(Knob.CLOCK_AVERAGING)) {
        return ScalarShapes.flag(text);
      } else if (text.matches(".*\\d")) {
        return Unit.NONE.exact(text);
      }
      return switch (pair.key().substring(pair.key().lastIndexOf('_') + 1)) {
        case "percent" -> Unit.PERCENT.exact(text).movePointRight(2);
        case "s" -> Unit.SECONDS.exact(text);
        case "dbm" -> Unit.DBM.exact(text);
        default -> KeyMessages.shown(text);
      };
    } catch (IllegalArgumentException e) {
      // The knob refuses text, and says what it takes.
      return KeyMessages.shown(text);
    }
  }

  @Override
  public Object write(Object value) {
    Map<String, Object> plain = new LinkedHashMap<>();
    ((NodeSettings) value)
        .toPlain()
        .forEach(
            (key, each) ->
                plain.put(key, each instanceof Double d ? Unit.NONE.format(d) : each.toString()));
    return plain;
  }

  @Override
  public String allowed() {
    return "a section with " + KeyMessages.either(KEYS);
  }

  @Override
  public Optional<Tree> whenAbsent(Tree.Place place) {
    return Optional.of(new Tree.Mapping(place, List.of()));
  }
}
