package io.dormouse.radio.internal.payload;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.dormouse.config.settings.PayloadField;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Gives the numbers of one sender's lines their channels: by the declared fields, their keys or
 * their places. It keeps the lines of two quantities from sharing one.
 */
final class ChannelNames {
  private static final int LONGEST_LABEL = 32;
  private static final Pattern LABEL = Pattern.compile("\\p{L}[\\p{L}\\d_-]*");
  private static final Pattern WEEKDAY_OR_MONTH =
      Pattern.compile(
          "(mon|tues?|wed(nes)?|thu(rs)?|fri|sat(ur)?|sun)(day)?|jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec");

  private final List<PayloadField> fields;

  /**
   * The keys of the first line that the fields have renamed. A line with others is another kind.
   */
  private @Nullable List<String> renamedKeys;

  // The word that has led the lines of bare values, until a second has shown that there are
  // several.
  private String label = "";
  private int labelledPlaces;
  private boolean labelRecurred;
  private boolean severalLabels;

  ChannelNames(List<PayloadField> fields) {
    this.fields = fields;
  }

  int heldBytes() {
    return renamedKeys == null ? 0 : LineShapes.bytesOf(renamedKeys);
  }

  /** Throws for a line that holds no readings, or that does not fit the fields. */
  void check(List<LineItem> items) {
    if (LineItem.areWords(items)) {
      throw new UnreadableException(
          "it holds no number that stands alone or follows = or :; if a word stands for one, say so in payload.words");
    }
    if (fields.isEmpty() || items.stream().noneMatch(item -> item.isBare() && !item.isWord())) {
      return;
    }
    if (places(items) < fields.size()) {
      throw new UnreadableException(
          "it has %d values, but payload.fields names %d".formatted(places(items), fields.size()));
    }
    for (LineItem item : items) {
      String channel =
          item.place() <= fields.size() ? fields.get(item.place() - 1).channel() : null;
      if (item.isWord() && channel != null) {
        throw new UnreadableException(
            "it has a word where payload.fields expects "
                + channel
                + "; if that stands for a number, say so in payload.words");
      }
    }
  }

  /** The readings of a checked line. There are several where it repeats itself, as T=1;T=2 does. */
  List<List<Value>> of(List<LineItem> items) {
    boolean byPlace = isNamedByPlace(items);
    int period = byPlace ? items.size() : period(items);
    String prefix = fields.isEmpty() ? prefix(items) : "";
    List<List<Value>> readings = new ArrayList<>(1);
    for (int from = 0; from < items.size(); from += period) {
      readings.add(named(items.subList(from, from + period), byPlace, prefix));
    }
    return readings;
  }

  private boolean isNamedByPlace(List<LineItem> items) {
    if (fields.isEmpty() || places(items) < fields.size()) {
      return false;
    }
    List<String> keys =
        items.stream().filter(item -> item.place() <= fields.size()).map(LineItem::key).toList();
    if (keys.stream().allMatch(String::isEmpty)) {
      return true;
    }
    if (keys.stream().anyMatch(key -> fieldOf(key) != null) && !keys.contains("")) {
      return false;
    }
    renamedKeys = requireNonNullElse(renamedKeys, keys);
    return renamedKeys.equals(keys);
  }

  /** Empty, unless the sender has lines such as TEMP,21.5 and HUM,48, which would share field2. */
  private String prefix(List<LineItem> items) {
    String own = labelOf(items);
    if (own.isEmpty()) {
      return "";
    }
    if (own.equals(label)) {
      labelRecurred = true;
    } else if (!label.isEmpty() && (labelRecurred || labelledPlaces == places(items))) {
      severalLabels = true;
    } else {
      // The one before came once, and was unlike this: a greeting.
      label = own;
      labelledPlaces = places(items);
    }
    return severalLabels ? own + "." : "";
  }

  private static String labelOf(List<LineItem> items) {
    LineItem first = items.get(0);
    Quantity quantity = first.quantity();
    if (!first.isBare() || (quantity != null && (items.size() > 1 || quantity.unit() == null))) {
      return "";
    }
    String word =
        (quantity == null ? first.text() : requireNonNull(quantity.unit()))
            .strip()
            .toLowerCase(Locale.ROOT);
    boolean names = quantity != null || LABEL.matcher(word).matches();
    return names && word.length() <= LONGEST_LABEL && !WEEKDAY_OR_MONTH.matcher(word).matches()
        ? word
        : "";
  }

  private List<Value> named(List<LineItem> items, boolean byPlace, String prefix) {
    List<Value> values = new ArrayList<>(items.size());
    Set<String> taken = new HashSet<>();
    for (LineItem item : items) {
      PayloadField field =
          byPlace && item.place() <= fields.size()
              ? fields.get(item.place() - 1)
              : fieldOf(item.key());
      String channel =
          field != null
              ? field.channel()
              : item.isBare() ? prefix + "field" + item.place() : item.key();
      // A word after a key may be a state that matters, so it is counted like a failed sensor.
      Quantity quantity =
          item.isWord() && !item.isBare() && !item.text().isEmpty()
              ? Quantity.FAILED
              : item.quantity();
      if (quantity != null && channel != null) {
        // Two sensors under one key must not share a series.
        String unique = channel;
        for (int count = 2; !taken.add(unique); count++) {
          unique = channel + "." + count;
        }
        values.add(
            new Value(
                unique, quantity.number(), quantity.unit(), field == null ? null : field.scale()));
      }
    }
    return values;
  }

  private @Nullable PayloadField fieldOf(String key) {
    for (PayloadField field : fields) {
      if (key.equalsIgnoreCase(field.channel())) {
        return field;
      }
    }
    return null;
  }

  private static int places(List<LineItem> items) {
    return items.get(items.size() - 1).place();
  }

  /** The number of items after which the same keys come again; all of them if they do not. */
  private static int period(List<LineItem> items) {
    int period = 1;
    while (period < items.size() && !items.get(period).key().equals(items.get(0).key())) {
      period++;
    }
    for (int i = 0; i < items.size(); i++) {
      LineItem item = items.get(i);
      if (item.isBare() || item.isWord() || !item.key().equals(items.get(i % period).key())) {
        return items.size();
      }
    }
    return items.size() % period == 0 ? period : items.size();
  }
}
