package io.dormouse.gateway.journal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The durable maps on disk: a row for each key, with a checksum. */
final class StateTable {
  /** The map of the journal's own notes. */
  static final String NOTES = "journal";

  private static final int ARGUMENTS_A_ROW = 3;
  private static final int ROWS_AT_ONCE = 64;
  private static final String PUT_ONE = replace(1);
  private static final String PUT_MANY = replace(ROWS_AT_ONCE);

  private final Sql sql;

  StateTable(Sql sql) {
    this.sql = sql;
  }

  static int checksum(String map, String key, String value) {
    byte[] row = (map + '\0' + key + '\0' + value).getBytes(UTF_8);
    return Bytes.checksum(row, 0, row.length);
  }

  /** The rows on either side are checked too, since a garbled one would pass for the map's end. */
  Map<String, String> load(String map) {
    Map<String, String> values = new LinkedHashMap<>();
    sql.forEach(
        "SELECT * FROM state WHERE map < ? ORDER BY map DESC, key DESC LIMIT 1",
        StateTable::checkedValue,
        map);
    sql.query(
        "SELECT * FROM state WHERE map >= ? ORDER BY map, key",
        row -> {
          String value = checkedValue(row);
          boolean inMap = map.equals(row.getString(1));
          if (inMap) {
            values.put(row.getString(2), value);
          }
          return inMap;
        },
        map);
    return values;
  }

  /** 0 if there is none. */
  long number(String map, String key) {
    return Long.parseLong(load(map).getOrDefault(key, "0"));
  }

  void verify() {
    sql.forEach("SELECT * FROM state", StateTable::checkedValue);
  }

  /** For a key that is new. */
  void insert(String map, String key, String value) {
    sql.update(PUT_ONE, map, key, value, checksum(map, key, value));
  }

  void put(String map, String key, @Nullable String value) {
    StateChanges change = new StateChanges();
    change.put(map, key, value);
    write(change);
  }

  void write(StateChanges changes) {
    // A salvage reads free pages too, and must find no outdated setting there.
    sql.run("PRAGMA secure_delete = ON");
    changes.maps().forEach(map -> write(map, changes.of(map)));
    sql.run("PRAGMA secure_delete = OFF");
  }

  /** In the order of the keys and many to a statement, which is how SQLite takes them fastest. */
  private void write(String map, Map<String, @Nullable String> values) {
    List<String> keys = new ArrayList<>(values.keySet());
    Collections.sort(keys);
    List<Object> arguments = new ArrayList<>(List.of(map));
    for (String key : keys) {
      String value = values.get(key);
      if (value == null) {
        sql.update("DELETE FROM state WHERE map = ? AND key = ?", map, key);
      } else {
        Collections.addAll(arguments, key, value, checksum(map, key, value));
      }
      if (arguments.size() > ARGUMENTS_A_ROW * ROWS_AT_ONCE) {
        sql.update(PUT_MANY, arguments.toArray());
        arguments.subList(1, arguments.size()).clear();
      }
    }
    for (int at = 1; at < arguments.size(); at += ARGUMENTS_A_ROW) {
      sql.update(PUT_ONE, map, arguments.get(at), arguments.get(at + 1), arguments.get(at + 2));
    }
  }

  private static String checkedValue(ResultSet row) throws SQLException {
    String value = row.getString(3);
    if (checksum(row.getString(1), row.getString(2), value) != row.getLong(4)) {
      throw JournalException.corrupt("a stored value fails its checksum");
    }
    return value;
  }

  /** SQLite leaves a page untouched where a row is replaced by its like. */
  private static String replace(int rows) {
    return "INSERT OR REPLACE INTO state VALUES (?1, ?, ?, ?)" + ", (?1, ?, ?, ?)".repeat(rows - 1);
  }
}
