package io.dormouse.acceptance.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/**
 * A store on SQLite in which each of the journal's mechanisms can be switched off. Every commit is
 * synced before it returns, and one node's history can be found without reading the others'.
 */
final class ModelStore implements Stores.Store {
  private static final int SMALL_COMMIT_BYTES = 128 << 10;
  private static final int SECTOR_BYTES = 512;
  private static final int SEGMENT_BYTES = 2 << 20;
  private static final int WAL_BYTES = 8 << 20;
  private static final int ROWS_A_STATEMENT = 64;

  enum Mechanism {
    /** Without it, every commit is a transaction. */
    SMALL_COMMIT_FILE,
    /** Without it, a transaction updates a row for each key. */
    STATE_LOG,
    /** Without it, tags and fields are JSON. */
    PACKING,
    /** Without it, a packed entry spells out its names. */
    NAME_TABLE,
    /** Without it, an entry is a row. */
    SHARED_ROWS,
    /** Without them, history is an index by kind and node. */
    SEGMENTS
  }

  private final Set<Mechanism> on;
  private final int pageBytes;
  private final Connection sql;
  private final FileChannel smallCommits;
  private final ModelCodec codec;
  private final Map<String, PreparedStatement> statements = new HashMap<>();
  private final List<byte[]> entries = new ArrayList<>();
  private final Map<String, String> counters = new HashMap<>();
  private long number;
  private long unfiledBytes;
  private long unfoldedBytes;

  ModelStore(Path folder, Set<Mechanism> on, int pageBytes) throws SQLException, IOException {
    this.on = on;
    this.pageBytes = pageBytes;
    codec = new ModelCodec(on.contains(Mechanism.PACKING), on.contains(Mechanism.NAME_TABLE));
    sql =
        DriverManager.getConnection(
            "jdbc:sqlite:" + folder.resolve(Stores.DATABASE) + "?jdbc.get_generated_keys=false");
    run(
        """
        PRAGMA page_size = %d; PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL;
        PRAGMA wal_autocheckpoint = %d; PRAGMA cache_size = -8192; PRAGMA temp_store = MEMORY;
        CREATE TABLE state (key TEXT PRIMARY KEY, value TEXT) WITHOUT ROWID;
        CREATE TABLE state_log (body BLOB);
        CREATE TABLE log (id INTEGER PRIMARY KEY, body BLOB);
        CREATE TABLE chunk (id INTEGER PRIMARY KEY, body BLOB);
        CREATE TABLE by_node (series INTEGER, id INTEGER, PRIMARY KEY (series, id)) WITHOUT ROWID;
        """
            .formatted(pageBytes, WAL_BYTES / pageBytes));
    sql.setAutoCommit(false);
    smallCommits =
        FileChannel.open(
            folder.resolve("small"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
    while (smallCommits.position() < SMALL_COMMIT_BYTES) {
      smallCommits.write(ByteBuffer.allocate(4096));
    }
    smallCommits.position(0).force(true);
  }

  @Override
  public void commit(StoreLoad.Commit commit) throws SQLException, IOException {
    List<byte[]> packed = commit.entries().stream().map(codec::encode).toList();
    entries.addAll(packed);
    counters.putAll(commit.counters());
    if (!on.contains(Mechanism.SMALL_COMMIT_FILE) || !appendSmall(packed, commit.counters())) {
      store();
    }
  }

  @Override
  public void close() throws SQLException, IOException {
    try (sql;
        smallCommits) {
      store();
    }
  }

  private boolean appendSmall(List<byte[]> packed, Map<String, String> changed) throws IOException {
    if (packed.stream().mapToInt(entry -> entry.length).sum() > SMALL_COMMIT_BYTES) {
      return false;
    }
    byte[] record = ModelCodec.join(List.of(ModelCodec.join(packed), pack(changed)));
    int length = (record.length / SECTOR_BYTES + 1) * SECTOR_BYTES;
    if (smallCommits.position() + length > SMALL_COMMIT_BYTES) {
      return false;
    }
    smallCommits.write(ByteBuffer.wrap(Arrays.copyOf(record, length)));
    smallCommits.force(false);
    return true;
  }

  private void store() throws SQLException, IOException {
    storeEntries();
    if (on.contains(Mechanism.STATE_LOG)) {
      byte[] body = pack(counters);
      insert("state_log", 1, List.of(body));
      unfoldedBytes += body.length;
    } else {
      storeCounters();
    }
    counters.clear();
    if (unfoldedBytes >= SEGMENT_BYTES) {
      fold();
    }
    if (on.contains(Mechanism.SEGMENTS) && unfiledBytes >= SEGMENT_BYTES) {
      file();
    }
    sql.commit();
    smallCommits.position(0);
  }

  private void storeEntries() throws SQLException {
    List<Object> rows = new ArrayList<>();
    List<long[]> index = new ArrayList<>();
    int rowBytes = on.contains(Mechanism.SHARED_ROWS) ? pageBytes - 50 : 0;
    for (int from = 0, to; from < entries.size(); from = to) {
      int bytes = entries.get(from).length + 1;
      for (to = from + 1; to < entries.size() && bytes + entries.get(to).length < rowBytes; to++) {
        bytes += entries.get(to).length + 1;
      }
      List<byte[]> row = entries.subList(from, to);
      Collections.addAll(rows, ++number, rowBytes == 0 ? row.get(0) : ModelCodec.join(row));
      unfiledBytes += bytes;
      if (!on.contains(Mechanism.SEGMENTS)) {
        row.forEach(entry -> index.add(new long[] {ModelCodec.series(entry), number}));
      }
    }
    insert("log", 2, rows);
    index.sort(Arrays::compare);
    insert("by_node", 2, index.stream().flatMapToLong(Arrays::stream).boxed().toList());
    entries.clear();
  }

  private void storeCounters() throws SQLException {
    List<String> rows = new ArrayList<>();
    counters.keySet().stream()
        .sorted()
        .forEach(key -> Collections.addAll(rows, key, counters.get(key)));
    insert("state", 2, rows);
  }

  private void fold() throws SQLException {
    for (byte[] body : takeAll("state_log")) {
      List<byte[]> texts = ModelCodec.split(body);
      for (int i = 0; i < texts.size(); i += 2) {
        counters.put(new String(texts.get(i), UTF_8), new String(texts.get(i + 1), UTF_8));
      }
    }
    storeCounters();
    counters.clear();
    unfoldedBytes = 0;
  }

  /** The sinks keep up, so what is filed leaves the log. */
  private void file() throws SQLException {
    Map<Long, List<byte[]>> chunks = new TreeMap<>();
    for (byte[] row : takeAll("log")) {
      for (byte[] entry :
          on.contains(Mechanism.SHARED_ROWS) ? ModelCodec.split(row) : List.of(row)) {
        long id =
            number << 16
                | (long) entry[0] << 8
                | ModelCodec.series(entry) * 0x9E3779B97F4A7C15L >>> 56;
        chunks.computeIfAbsent(id, absent -> new ArrayList<>()).add(entry);
      }
    }
    List<Object> rows = new ArrayList<>();
    chunks.forEach((id, chunk) -> Collections.addAll(rows, id, ModelCodec.join(chunk)));
    insert("chunk", 2, rows);
    unfiledBytes = 0;
  }

  private static byte[] pack(Map<String, String> changed) {
    List<byte[]> texts = new ArrayList<>();
    changed.forEach(
        (key, value) -> Collections.addAll(texts, key.getBytes(UTF_8), value.getBytes(UTF_8)));
    return ModelCodec.join(texts);
  }

  /** Many rows to a statement, which is the fastest way through the driver. */
  private void insert(String table, int columns, List<?> values) throws SQLException {
    for (int at = 0; at < values.size(); ) {
      int rows = values.size() - at >= ROWS_A_STATEMENT * columns ? ROWS_A_STATEMENT : 1;
      PreparedStatement statement = statements.get(table + rows);
      if (statement == null) {
        String row = "(?" + ",?".repeat(columns - 1) + ")";
        statement =
            sql.prepareStatement(
                "INSERT OR REPLACE INTO "
                    + table
                    + " VALUES "
                    + row
                    + ("," + row).repeat(rows - 1));
        statements.put(table + rows, statement);
      }
      for (int i = 1; i <= rows * columns; i++) {
        statement.setObject(i, values.get(at++));
      }
      statement.executeUpdate();
    }
  }

  private List<byte[]> takeAll(String table) throws SQLException {
    List<byte[]> bodies = new ArrayList<>();
    try (Statement statement = sql.createStatement();
        ResultSet row = statement.executeQuery("SELECT body FROM " + table)) {
      while (row.next()) {
        bodies.add(row.getBytes(1));
      }
    }
    run("DELETE FROM " + table);
    return bodies;
  }

  private void run(String script) throws SQLException {
    try (Statement statement = sql.createStatement()) {
      statement.executeUpdate(script);
    }
  }
}
