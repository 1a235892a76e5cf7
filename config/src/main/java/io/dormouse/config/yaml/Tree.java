package io.dormouse.config.yaml;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** A YAML value. Every scalar is text, so that an id such as 0010 or 1e10 stays as it was typed. */
public sealed interface Tree {
  Place place();

  /** Where something was written. A source without lines, such as a form, has line 0. */
  record Place(String source, int line) {
    @Override
    public String toString() {
      return line == 0 ? source : source + ":" + line;
    }
  }

  /**
   * A single value, which is empty where none was written.
   *
   * @param literal whether the text is final, so that {@code ${NAME}} in it means nothing
   */
  record Scalar(Place place, String text, boolean literal) implements Tree {}

  record Sequence(Place place, List<Tree> items) implements Tree {}

  record Mapping(Place place, List<Pair> pairs) implements Tree {
    public Optional<Pair> find(String key) {
      return pairs.stream().filter(pair -> pair.key().equals(key)).findFirst();
    }

    /** This mapping, with the values of {@code newer} in place of its own at every depth. */
    public Mapping overlaidWith(Mapping newer) {
      List<Pair> merged = new ArrayList<>();
      for (Pair pair : pairs) {
        Pair other = newer.find(pair.key()).orElse(null);
        if (other == null) {
          merged.add(pair);
        } else if (pair.value() instanceof Mapping under && other.value() instanceof Mapping over) {
          merged.add(new Pair(pair.place(), pair.key(), under.overlaidWith(over)));
        } else {
          merged.add(other);
        }
      }
      newer.pairs.stream().filter(pair -> find(pair.key()).isEmpty()).forEach(merged::add);
      return new Mapping(place, merged);
    }
  }

  record Pair(Place place, String key, Tree value) {}

  default boolean isBlank() {
    return this instanceof Scalar scalar && scalar.text().isEmpty();
  }
}
