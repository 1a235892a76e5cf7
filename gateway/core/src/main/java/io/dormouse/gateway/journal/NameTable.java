package io.dormouse.gateway.journal;

import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;

/** The names of tags and fields by number, so that an entry need not spell them out. */
final class NameTable {
  static final String MAP = "journal.names";

  /** Other names are spelled out, so that no input can make the table large. */
  private static final int CAPACITY = 1024;

  private static final int LONGEST = 40;

  /** The most names that any release has numbered. */
  private static final int EVER_GIVEN_OUT = 4096;

  private final Map<String, Integer> numbers = new HashMap<>();
  private final Map<Integer, String> names = new ConcurrentHashMap<>();
  private final BiConsumer<String, String> save;
  private int next;

  NameTable(Map<String, String> saved, BiConsumer<String, String> save) {
    this.save = save;
    saved.forEach((number, name) -> add((int) Long.parseLong(number), name));
  }

  /** For one thread at a time. */
  void write(String name, Bytes to) {
    if (!numbers.containsKey(name) && names.size() < CAPACITY && name.length() <= LONGEST) {
      define(next, name);
    }
    Integer number = numbers.get(name);
    if (number == null) {
      to.putVarint(0).putText(name);
    } else {
      to.putVarint(number + 1L);
    }
  }

  String read(ByteBuffer from) {
    int number = (int) Bytes.varint(from) - 1;
    String name = number < 0 ? Bytes.text(from) : names.get(number);
    return name == null ? "unknown_" + number : name;
  }

  /** After damage, entries may use numbers whose names are lost. New names must not get those. */
  void skipLostNumbers() {
    define(next + EVER_GIVEN_OUT, "");
  }

  private void define(int number, String name) {
    save.accept(Integer.toString(number), name);
    add(number, name);
  }

  private void add(int number, String name) {
    numbers.put(name, number);
    names.put(number, name);
    next = Math.max(next, number + 1);
  }
}
