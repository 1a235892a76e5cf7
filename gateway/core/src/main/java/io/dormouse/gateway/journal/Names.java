package io.dormouse.gateway.journal;

import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;

/** The names of tags and fields by number, so that an entry need not spell them out. */
final class Names {
  /** Names beyond these are spelled out, so that no input can make the table grow for ever. */
  private static final int CAPACITY = 4096;

  private final Map<String, Integer> numbers = new HashMap<>();
  private final List<String> names = new CopyOnWriteArrayList<>();

  static Names load(Sql sql) {
    Names loaded = new Names();
    sql.query(
        "SELECT id, text FROM name ORDER BY id",
        row -> {
          // Only a salvaged file has gaps.
          while (loaded.names.size() < Math.min(row.getInt(1), CAPACITY)) {
            loaded.add("unknown_" + loaded.names.size());
          }
          loaded.add(row.getString(2));
          return true;
        });
    return loaded;
  }

  /** Adds the names that the file lacks. */
  void save(Sql sql) {
    for (int id = (int) sql.number("SELECT max(id) + 1 FROM name"); id < names.size(); id++) {
      sql.update("INSERT INTO name VALUES (?, ?)", id, names.get(id));
    }
  }

  int size() {
    return names.size();
  }

  /** For one thread at a time. */
  void write(String name, Bytes to) {
    if (!numbers.containsKey(name) && names.size() < CAPACITY) {
      add(name);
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
    if (number < 0) {
      return Bytes.text(from);
    }
    return number < names.size() ? names.get(number) : "unknown_" + number;
  }

  private void add(String name) {
    numbers.put(name, names.size());
    names.add(name);
  }
}
