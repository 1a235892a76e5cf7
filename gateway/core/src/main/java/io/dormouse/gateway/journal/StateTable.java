package io.dormouse.gateway.journal;

import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The durable maps on disk. Updating a row for each change would rewrite a page of flash for each,
 * so a commit appends its changes as one row, and those are folded into the table now and then.
 */
final class StateTable {
  private final Sql sql;

  StateTable(Sql sql) {
    this.sql = sql;
  }

  /** Returns how many bytes it took. */
  long append(Changes changes) {
    if (changes.isEmpty()) {
      return 0;
    }
    byte[] body = changes.pack();
    sql.update("INSERT INTO state_log (body) VALUES (?)", (Object) body);
    return body.length;
  }

  Map<String, String> load(String map) {
    Map<String, String> values = new LinkedHashMap<>();
    sql.transaction(
        () -> {
          sql.query(
              "SELECT key, value FROM state WHERE map = ?",
              row -> {
                values.put(row.getString(1), row.getString(2));
                return true;
              },
              map);
          unfolded().applyTo(map, values);
        });
    return values;
  }

  void fold() {
    sql.transaction(
        () -> {
          unfolded().forEach(this::write);
          sql.update("DELETE FROM state_log");
        });
  }

  private void write(String map, String key, @Nullable String value) {
    if (value == null) {
      sql.update("DELETE FROM state WHERE map = ? AND key = ?", map, key);
    } else {
      sql.update(
          "INSERT INTO state VALUES (?, ?, ?) ON CONFLICT DO UPDATE SET value = excluded.value",
          map,
          key,
          value);
    }
  }

  private Changes unfolded() {
    Changes changes = new Changes();
    sql.query(
        "SELECT body FROM state_log ORDER BY id",
        row -> {
          changes.putPacked(row.getBytes(1));
          return true;
        });
    return changes;
  }
}
