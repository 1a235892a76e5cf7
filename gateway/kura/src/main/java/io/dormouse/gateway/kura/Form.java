package io.dormouse.gateway.kura;

import io.dormouse.config.BadInputException;
import io.dormouse.config.schema.Key;
import io.dormouse.config.settings.Settings;
import io.dormouse.config.yaml.Tree;
import io.dormouse.config.yaml.Tree.Mapping;
import io.dormouse.config.yaml.Tree.Pair;
import io.dormouse.config.yaml.Tree.Place;
import io.dormouse.config.yaml.Tree.Scalar;
import io.dormouse.config.yaml.Tree.Sequence;
import io.dormouse.config.yaml.Yaml;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The settings as flat fields. A field that differs from its default overrides the settings file,
 * and the form's radio joins the file's.
 */
final class Form {
  static final String RADIO_TYPE = "radio.type";
  static final String SETTINGS_FILE = "settings-file";
  static final String CLOUD_PUBLISHER = "CloudPublisher.target";
  static final String NO_PUBLISHER = "(kura.service.pid=changeme)";
  static final String WATCHDOG = "watchdog";
  static final String DATA_DIR = "data-dir";

  private static final String RADIO = "radio";
  private static final String RADIOS = "radios";
  private static final Place PLACE = new Place("form", 0);

  private final List<FormField> fields = declare();

  List<FormField> fields() {
    return fields;
  }

  /** A component's properties as text, without the empty ones and the framework's own. */
  static Map<String, String> fieldsOf(Map<String, ?> properties) {
    Map<String, String> fields = new HashMap<>();
    properties.forEach((name, value) -> fields.put(name, textOf(value)));
    fields.values().removeIf(String::isBlank);
    fields.keySet().removeIf(name -> name.matches("(kura\\.)?(service|component)\\..*"));
    return fields;
  }

  /**
   * Checks a submission.
   *
   * @param home where relative paths start, and the data folder unless the settings name one
   * @return nothing if neither a radio nor a file is named
   * @throws BadInputException with every mistake
   */
  Optional<Setup> read(Submission submission, Path home, UnaryOperator<String> decrypt) {
    Map<String, String> values = submission.fields();
    Optional<Path> file = submission.file(home);
    if (file.isEmpty()
        && values.getOrDefault(RADIO_TYPE, FormField.UNSET).equals(FormField.UNSET)) {
      return Optional.empty();
    }
    Mapping fromFile = parse(submission.fileText(), file.orElse(home).toString());
    Mapping merged =
        new Mapping(fromFile.place(), List.of(pair(DATA_DIR, literal(home.toString()))))
            .overlaidWith(fromFile)
            .overlaidWith(withRadiosOf(fromFile, toTree(values, fromFile, decrypt)));
    Settings settings =
        Settings.SCHEMA.read(merged, file.map(Path::getParent).orElse(home), System.getenv());
    String publisher = values.getOrDefault(CLOUD_PUBLISHER, NO_PUBLISHER);
    return Optional.of(
        new Setup(
            settings,
            publisher.equals(NO_PUBLISHER) ? null : publisher,
            Boolean.parseBoolean(values.get(WATCHDOG)),
            values.containsKey(DATA_DIR) || holds(fromFile, DATA_DIR)));
  }

  private Mapping toTree(
      Map<String, String> values, Mapping fromFile, UnaryOperator<String> decrypt) {
    Mapping tree = new Mapping(PLACE, List.of());
    List<String> off = new ArrayList<>();
    for (FormField field : fields) {
      String value = values.getOrDefault(field.id(), "");
      if (off.stream().anyMatch(field.id()::startsWith)) {
        continue;
      }
      if (field.key().kind() == Key.Kind.SECRET && !value.isEmpty()) {
        value = decrypted(field, value, decrypt);
      }
      if (!value.isEmpty() && !field.isSilent(value)) {
        tree = tree.overlaidWith(nest(field.id(), leaf(field, value)));
      } else if (field.switches() != null && !holds(fromFile, field.switches())) {
        off.add(field.switches() + ".");
      }
    }
    return tree;
  }

  private static String decrypted(FormField field, String value, UnaryOperator<String> decrypt) {
    try {
      return decrypt.apply(value);
    } catch (IllegalStateException e) {
      throw new BadInputException(
          PLACE + ": " + field.id() + ": Kura cannot decrypt this; enter it again", e);
    }
  }

  private static Mapping withRadiosOf(Mapping fromFile, Mapping form) {
    List<Pair> pairs = new ArrayList<>(form.pairs());
    form.find(RADIO)
        .ifPresent(
            radio -> {
              List<Tree> radios = new ArrayList<>(List.of(radio.value()));
              Tree more = fromFile.find(RADIOS).map(Pair::value).orElse(literal(""));
              if (!more.isBlank()) {
                radios.addAll(more instanceof Sequence list ? list.items() : List.of(more));
              }
              pairs.set(pairs.indexOf(radio), pair(RADIOS, new Sequence(PLACE, radios)));
            });
    return new Mapping(PLACE, pairs);
  }

  private static Mapping parse(String text, String source) {
    Tree tree = Yaml.parse(text, source);
    if (tree instanceof Mapping mapping) {
      return mapping;
    } else if (tree.isBlank()) {
      return new Mapping(PLACE, List.of());
    }
    throw new BadInputException(tree.place() + ": expected 'key: value' lines");
  }

  private static boolean holds(Tree tree, String path) {
    String[] steps = path.split("\\.", 2);
    return tree instanceof Mapping mapping
        && mapping
            .find(steps[0])
            .filter(pair -> steps.length == 1 || holds(pair.value(), steps[1]))
            .isPresent();
  }

  private static Mapping nest(String path, Tree leaf) {
    String[] steps = path.split("\\.", 2);
    return new Mapping(
        PLACE, List.of(pair(steps[0], steps.length == 1 ? leaf : nest(steps[1], leaf))));
  }

  private static Tree leaf(FormField field, String value) {
    return switch (field.key().kind()) {
      case SECRET -> literal(value);
      case LIST ->
          new Sequence(
              PLACE, Stream.of(value.strip().split("[,\\s]+")).map(Form::literal).toList());
      default -> new Scalar(PLACE, value.strip(), false);
    };
  }

  private static Tree literal(String text) {
    return new Scalar(PLACE, text, true);
  }

  private static Pair pair(String key, Tree value) {
    return new Pair(PLACE, key, value);
  }

  private static String textOf(@Nullable Object value) {
    if (value instanceof Object[] items) {
      return textOf(Arrays.asList(items));
    } else if (value instanceof Collection<?> items) {
      return items.stream().map(Form::textOf).collect(Collectors.joining(","));
    }
    return value instanceof char[] chars ? new String(chars) : Objects.toString(value, "");
  }

  /** A field for every key that holds one value, or a list of them, outside maps and lists. */
  private static List<FormField> declare() {
    Map<String, String> prefixes = new HashMap<>(Map.of("", "", RADIO, "Radio: "));
    Set<String> awaitingSwitch = new HashSet<>(Set.of(RADIO));
    List<FormField> fields = new ArrayList<>();
    for (Key key : Settings.SCHEMA.keys()) {
      String id = key.path().replace(RADIOS + "[]", RADIO);
      String section = id.substring(0, Math.max(0, id.lastIndexOf('.')));
      String prefix = prefixes.get(section);
      if (prefix == null || key.kind() == Key.Kind.NESTED || id.equals("version")) {
        continue;
      }
      if (key.kind() == Key.Kind.SECTION) {
        prefixes.put(id, prefix + key.label() + ": ");
        if (key.presence() == Key.Presence.OPTIONAL) {
          awaitingSwitch.add(id);
        }
      } else {
        String switches = awaitingSwitch.remove(section) ? section : null;
        String byDefault =
            switches != null || id.equals(DATA_DIR)
                ? ""
                : key.byDefault().replaceAll("^\\[|]$", "");
        fields.add(new FormField(id, prefix + key.label(), byDefault, switches, key));
      }
    }
    return List.copyOf(fields);
  }
}
