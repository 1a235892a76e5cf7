package io.dormouse.config.yaml;

import io.dormouse.config.BadInputException;
import io.dormouse.config.internal.Heap;
import io.dormouse.config.yaml.Tree.Mapping;
import io.dormouse.config.yaml.Tree.Pair;
import io.dormouse.config.yaml.Tree.Place;
import io.dormouse.config.yaml.Tree.Scalar;
import io.dormouse.config.yaml.Tree.Sequence;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.snakeyaml.engine.v2.common.Anchor;
import org.snakeyaml.engine.v2.events.AliasEvent;
import org.snakeyaml.engine.v2.events.CollectionEndEvent;
import org.snakeyaml.engine.v2.events.CollectionStartEvent;
import org.snakeyaml.engine.v2.events.Event;
import org.snakeyaml.engine.v2.events.MappingStartEvent;
import org.snakeyaml.engine.v2.events.NodeEvent;
import org.snakeyaml.engine.v2.events.ScalarEvent;
import org.snakeyaml.engine.v2.exceptions.Mark;
import org.snakeyaml.engine.v2.nodes.Tag;

/** Builds a tree from a parser's events, within limits on its depth and size. */
final class TreeBuilder {
  private static final int MAX_DEPTH = 16;
  private static final int MAX_VALUES = 500_000;

  /** In the tree, and in the settings that are made from it. */
  private static final int BYTES_PER_VALUE = 600;

  /** A long text counts as several values, since each alias of it may become a copy. */
  private static final int CHARS_PER_VALUE = 64;

  private static final Set<String> NOTHING = Set.of("~", "null", "Null", "NULL");
  private static final Pattern CURLY_QUOTE = Pattern.compile("[\u2018-\u201F].*");

  /** What an alias stands for. It counts as many values as its original. */
  private record Anchored(Tree tree, int values) {}

  private final Iterator<Event> events;
  private final String source;
  private final Map<Anchor, Anchored> anchors = new HashMap<>();
  private final long valuesThatFit = Heap.bytesForInput() / BYTES_PER_VALUE;
  private int values;

  TreeBuilder(Iterator<Event> events, String source) {
    this.events = events;
    this.source = source;
  }

  Tree document() {
    Tree document = new Scalar(new Place(source, 1), "", false);
    while (events.hasNext()) {
      if (events.next() instanceof NodeEvent event) {
        Tree next = value(event, 0);
        if (document.isBlank()) {
          document = next;
        } else if (!next.isBlank()) {
          throw mistake(event, "a second document starts here; remove the '---' before it");
        }
      }
    }
    return document;
  }

  private Tree value(Event event, int depth) {
    if (depth > MAX_DEPTH) {
      throw mistake(event, "nested deeper than the limit of " + MAX_DEPTH + " levels");
    }
    if (event instanceof AliasEvent alias) {
      Anchored anchored = anchors.get(alias.getAlias());
      if (anchored == null) {
        throw mistake(event, "no such anchor; put a value that starts with * in quotes");
      }
      count(event, anchored.values());
      return anchored.tree();
    }
    refuseForeignTag(event);
    int before = values;
    count(event, 1);
    Tree tree;
    if (event instanceof ScalarEvent scalar) {
      count(event, scalar.getValue().length() / CHARS_PER_VALUE);
      tree = scalar(scalar);
    } else if (event instanceof MappingStartEvent start) {
      tree = mapping(start, depth);
    } else {
      tree = sequence(event, depth);
    }
    Anchored anchored = new Anchored(tree, values - before);
    ((NodeEvent) event).getAnchor().ifPresent(anchor -> anchors.put(anchor, anchored));
    return tree;
  }

  /** Dropping the tag of {@code !secret mqtt} would make "mqtt" the password. */
  private void refuseForeignTag(Event event) {
    Optional<String> tag =
        event instanceof ScalarEvent scalar
            ? scalar.getTag()
            : ((CollectionStartEvent) event).getTag();
    if (tag.isPresent() && !tag.get().startsWith(Tag.PREFIX)) {
      throw mistake(
          event,
          "tags such as !secret are not read; use ${NAME}, or put a value that starts with ! in"
              + " quotes");
    }
  }

  private Scalar scalar(ScalarEvent event) {
    String text = event.getValue();
    if (text.isEmpty() && (event.getTag().isPresent() || event.getAnchor().isPresent())) {
      throw mistake(event, "put a value that starts with ! or & in quotes");
    }
    if (event.isPlain() && CURLY_QUOTE.matcher(text).matches()) {
      throw mistake(event, "replace the curly quotes with straight ones (\")");
    }
    return new Scalar(place(event), event.isPlain() && NOTHING.contains(text) ? "" : text, false);
  }

  private Sequence sequence(Event start, int depth) {
    List<Tree> items = new ArrayList<>();
    for (Event next = events.next(); !(next instanceof CollectionEndEvent); next = events.next()) {
      items.add(value(next, depth + 1));
    }
    return new Sequence(place(start), items);
  }

  private Mapping mapping(CollectionStartEvent start, int depth) {
    List<Pair> pairs = new ArrayList<>();
    Mapping inherited = null;
    Event previous = start;
    for (Event next = events.next(); !(next instanceof CollectionEndEvent); next = events.next()) {
      if (!(value(next, depth + 1) instanceof Scalar key)) {
        throw mistake(next, "expected a key here, not a list or a section");
      }
      Event valueEvent = events.next();
      Tree value = value(valueEvent, depth + 1);
      if (key.text().equals("<<") && value instanceof Mapping merged) {
        inherited = merged;
      } else if (value.isBlank() && start.isFlow() && isCutAtComma(previous, next)) {
        Pair cut = pairs.remove(pairs.size() - 1);
        String whole = ((Scalar) cut.value()).text() + "," + key.text();
        pairs.add(new Pair(cut.place(), cut.key(), new Scalar(cut.place(), whole, false)));
        valueEvent = next;
      } else {
        pairs.add(new Pair(key.place(), key.text(), value));
      }
      previous = valueEvent;
    }
    Mapping own = new Mapping(place(start), pairs);
    return inherited == null ? own : inherited.overlaidWith(own);
  }

  /** In {@code {low: 2,4 V}}, YAML sees the value "2" and then a key "4 V" with no value. */
  private static boolean isCutAtComma(Event value, Event key) {
    return value instanceof ScalarEvent left
        && key instanceof ScalarEvent right
        && left.isPlain()
        && right.isPlain()
        && left.getValue().matches(".*\\d")
        && right.getValue().matches("\\d.*")
        && right.getStartMark().orElseThrow().getIndex()
            == left.getEndMark().orElseThrow().getIndex() + 1;
  }

  private void count(Event event, int more) {
    values += more;
    if (values > MAX_VALUES) {
      throw mistake(event, "more than the limit of " + MAX_VALUES + " values");
    }
    if (values > valuesThatFit) {
      throw Heap.refusal(place(event) + ": more than the limit of " + valuesThatFit + " values");
    }
  }

  private Place place(Event event) {
    return new Place(source, event.getStartMark().map(Mark::getLine).orElse(0) + 1);
  }

  private BadInputException mistake(Event event, String message) {
    return new BadInputException(place(event) + ": " + message);
  }
}
