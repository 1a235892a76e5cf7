package io.dormouse.radio.internal.payload;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One thing in a line of text: a number, or a word that only takes up a place.
 *
 * @param key in lower case; empty for a bare value
 * @param place in the line, counted from 1
 * @param quantity null for a word
 * @param text the value as it was written; empty for a key that only labels what follows
 */
record LineItem(String key, int place, @Nullable Quantity quantity, String text) {
  private static final int LONGEST_KEY = 64;

  LineItem {
    if (key.length() > LONGEST_KEY) {
      throw new UnreadableException("a key in it is longer than " + LONGEST_KEY + " characters");
    }
  }

  static boolean areWords(List<LineItem> items) {
    for (LineItem item : items) {
      if (!item.isWord()) {
        return false;
      }
    }
    return true;
  }

  boolean isBare() {
    return key.isEmpty();
  }

  boolean isWord() {
    return quantity == null;
  }
}
