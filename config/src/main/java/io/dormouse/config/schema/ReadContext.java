package io.dormouse.config.schema;

import io.dormouse.config.BadInputException;
import io.dormouse.config.yaml.Tree;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A position in one reading of one file, which gathers every mistake found on the way. */
final class ReadContext {
  private static final int MOST_SHOWN = 20;
  private static final Pattern VARIABLE =
      Pattern.compile("\\$\\$\\{|\\$\\{(?:([A-Za-z_]\\w*)(?::-([^}]*))?\\})?");

  private record Mistake(Tree.Place place, String text) {}

  /** It keeps only those that are shown, which are the first by their lines. */
  private static final class Mistakes {
    final List<Mistake> first = new ArrayList<>();
    int count;

    void add(Mistake mistake) {
      count++;
      first.add(mistake);
      first.sort(Comparator.comparingInt(each -> each.place().line()));
      if (first.size() > MOST_SHOWN) {
        first.remove(MOST_SHOWN);
      }
    }
  }

  private final Path folder;
  private final Map<String, String> environment;
  private final Mistakes mistakes;
  private final String path;

  ReadContext(Path folder, Map<String, String> environment) {
    this(folder, environment, new Mistakes(), "");
  }

  private ReadContext(
      Path folder, Map<String, String> environment, Mistakes mistakes, String path) {
    this.folder = folder;
    this.environment = environment;
    this.mistakes = mistakes;
    this.path = path;
  }

  ReadContext at(String key) {
    String shown = KeyMessages.shown(key);
    return new ReadContext(
        folder, environment, mistakes, path.isEmpty() ? shown : path + "." + shown);
  }

  ReadContext at(int index) {
    return new ReadContext(folder, environment, mistakes, path + "[" + index + "]");
  }

  /** What relative paths start from. */
  Path folder() {
    return folder;
  }

  void report(Tree.Place place, String message) {
    mistakes.add(new Mistake(place, (path.isEmpty() ? "" : path + ": ") + message));
  }

  int mistakeCount() {
    return mistakes.count;
  }

  /** Fills in {@code ${NAME}} and {@code ${NAME:-fallback}}, or reports why not and gives null. */
  @Nullable String expand(Tree.Scalar scalar) {
    if (scalar.literal()) {
      return scalar.text();
    }
    StringBuilder text = new StringBuilder();
    Matcher variable = VARIABLE.matcher(scalar.text());
    while (variable.find()) {
      String value = variable.group().equals("$${") ? "${" : valueOf(variable, scalar);
      if (value == null) {
        return null;
      }
      variable.appendReplacement(text, Matcher.quoteReplacement(value));
    }
    return variable.appendTail(text).toString();
  }

  /** Whether nothing was written, or only variables that are empty. */
  boolean isBlank(Tree tree) {
    return tree instanceof Tree.Scalar scalar
        && "".equals(new ReadContext(folder, environment).expand(scalar));
  }

  private @Nullable String valueOf(Matcher variable, Tree.Scalar scalar) {
    Tree.Place place = scalar.place();
    String name = variable.group(1);
    if (name == null) {
      report(place, "write a variable as ${NAME} or ${NAME:-fallback}, and a plain ${ as $${");
      return null;
    }
    String value = environment.get(name);
    if (variable.group(2) != null && (value == null || value.isEmpty())) {
      return variable.group(2);
    }
    if (value == null) {
      // In the middle of a password, ${ and } may be just letters.
      boolean meant = variable.group().equals(scalar.text()) || name.matches("[A-Z_\\d]+");
      report(
          place,
          "the environment variable " + (meant ? name : "that is named here") + " is not set");
    }
    return value;
  }

  BadInputException failure() {
    String shown =
        mistakes.first.stream()
            .map(mistake -> mistake.place() + ": " + mistake.text())
            .collect(Collectors.joining("\n"));
    int more = mistakes.count - MOST_SHOWN;
    return new BadInputException(more > 0 ? shown + "\nand " + more + " more mistakes" : shown);
  }
}
