package io.dormouse.acceptance.compat.probe;

import com.fasterxml.jackson.core.JsonPointer;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.dormouse.config.BadInputException;
import io.dormouse.config.Resources;
import io.dormouse.config.schema.Key;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Prints, as lines of JSON, the samples that a build accepts: the files of its source tree, and for
 * every key a range of values, each set in a file that is otherwise valid.
 */
public final class ListSamples {
  /** For keys whose declaration names hardly a value. */
  private static final List<String> GUESSES =
      List.of("1", "0.5", "1ms", "1h", "50%", "2.4V", "1mW", "20ppm", "002a");

  private final Format format;
  private final Path root;

  private ListSamples(Format format, Path root) {
    this.format = format;
    this.root = root;
  }

  /** Takes the build's folder. */
  public static void main(String[] arguments) throws IOException {
    for (Format format : Format.values()) {
      ListSamples samples = new ListSamples(format, Path.of(arguments[0]));
      samples.offerFiles();
      samples.offerValues();
    }
  }

  private void offerFiles() throws IOException {
    try (Stream<Path> files = Files.walk(root)) {
      for (Path file : files.toList()) {
        String name = root.relativize(file).toString();
        if (name.matches(".*\\.(yaml|conf)") && !name.contains("/target/")) {
          offer(new Sample(format, name, Files.readString(file), "" + file.getParent(), ""));
        }
      }
    }
  }

  /** The first base is a whole file. Each other one replaces some of its sections. */
  private void offerValues() {
    JsonNode bases = Trees.parse(Resources.text(ListSamples.class, format + "-bases.json"));
    bases
        .properties()
        .forEach(base -> offerValues(base.getKey(), bases.elements().next(), base.getValue()));
  }

  private void offerValues(String name, JsonNode whole, JsonNode sections) {
    ObjectNode base = whole.<ObjectNode>deepCopy().setAll((ObjectNode) sections);
    // A base that the build refuses would leave every key untried.
    format.read(base.toString(), folder());
    offer(new Sample(format, "(" + name + ")", base.toString(), "" + folder(), ""));
    for (Key key : format.keys()) {
      String path = key.path().replace(".", "/").replace("[]", "/0");
      JsonPointer pointer = withoutWildcards(path, base);
      if (sections.has(pointer.getMatchingProperty())) {
        String title = "(" + name + ") " + key.path();
        offerValue(title + " left out", base, pointer, null);
        valuesFor(key).forEach(value -> offerValue(title + ": " + value, base, pointer, value));
      }
    }
  }

  /** Lets the base's first entry of a map stand for all. */
  private static JsonPointer withoutWildcards(String path, JsonNode base) {
    String pointer = "";
    for (String step : path.split("/")) {
      var names = base.at(pointer).fieldNames();
      pointer += "/" + (step.equals("*") && names.hasNext() ? names.next() : step);
    }
    return JsonPointer.compile(pointer);
  }

  private static Set<String> valuesFor(Key key) {
    List<String> values = new ArrayList<>(List.of(key.byDefault(), key.min(), key.max()));
    values.addAll(key.choices());
    values.removeIf(String::isEmpty);
    if (values.size() < 2 && key.kind() != Key.Kind.SECTION && key.kind() != Key.Kind.NESTED) {
      values.addAll(GUESSES);
    }
    if (key.allowed().matches(".*( or |such as).*")) {
      // The choices of a list's items, and examples, are declared in words alone.
      values.addAll(List.of(key.allowed().split(",? ")));
    }
    return new LinkedHashSet<>(values);
  }

  private void offerValue(String title, ObjectNode base, JsonPointer pointer, String value) {
    ObjectNode file = base.deepCopy();
    ObjectNode section = file.withObject(pointer.head(), JsonNode.OverwriteMode.ALL, true);
    String key = pointer.last().getMatchingProperty();
    if (value == null) {
      section.remove(key);
    } else {
      section.put(key, value);
    }
    offer(new Sample(format, title, file.toString(), "" + folder(), pointer.toString()));
  }

  private Path folder() {
    return root.resolve("config/scenarios");
  }

  private void offer(Sample sample) {
    if (isAccepted(sample)) {
      System.out.println(Trees.JSON.<JsonNode>valueToTree(sample));
    }
  }

  private boolean isAccepted(Sample sample) {
    try {
      format.read(sample.text(), Path.of(sample.folder()));
      return true;
    } catch (BadInputException refused) {
      return false;
    }
  }
}
