package io.dormouse.radio.internal.payload;

import io.dormouse.config.settings.PayloadField;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Gives the numbers of a line their channels: by the declared fields, their keys or their places.
 */
final class ChannelNames {
  private ChannelNames() {}

  /** The line's readings. There are several where it repeats itself, as T=1;T=2 does. */
  static List<List<Value>> of(List<Item> items, List<PayloadField> fields) {
    int places = items.isEmpty() ? 0 : items.get(items.size() - 1).place();
    if (Item.areWords(items)) {
      throw new UnreadableException(
          "it holds no number; if a word stands for one, say so in payload.words");
    }
    if (places < fields.size()
        && items.stream().anyMatch(item -> item.isBare() && !item.isWord())) {
      throw new UnreadableException(
          "it has %d values, but payload.fields names %d".formatted(places, fields.size()));
    }
    List<PayloadField> byPlace = places < fields.size() ? List.of() : fields;
    int period = byPlace.isEmpty() ? period(items) : items.size();
    List<List<Value>> readings = new ArrayList<>(1);
    for (int from = 0; from < items.size(); from += period) {
      readings.add(named(items.subList(from, from + period), byPlace, fields));
    }
    return readings;
  }

  private static List<Value> named(
      List<Item> items, List<PayloadField> byPlace, List<PayloadField> fields) {
    List<Value> values = new ArrayList<>(items.size());
    Set<String> taken = new HashSet<>();
    for (Item item : items) {
      PayloadField field =
          item.place() <= byPlace.size()
              ? byPlace.get(item.place() - 1)
              : fieldOf(item.key(), fields);
      String channel =
          field != null ? field.channel() : item.isBare() ? "field" + item.place() : item.key();
      Quantity quantity = item.quantity();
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

  private static @Nullable PayloadField fieldOf(String key, List<PayloadField> fields) {
    for (PayloadField field : fields) {
      if (key.equalsIgnoreCase(field.channel())) {
        return field;
      }
    }
    return null;
  }

  /** The number of items after which the same keys come again; all of them if they do not. */
  private static int period(List<Item> items) {
    int period = 1;
    while (period < items.size() && !items.get(period).key().equals(items.get(0).key())) {
      period++;
    }
    for (int i = 0; i < items.size(); i++) {
      Item item = items.get(i);
      if (item.isBare() || item.isWord() || !item.key().equals(items.get(i % period).key())) {
        return items.size();
      }
    }
    return items.size() % period == 0 ? period : items.size();
  }
}
