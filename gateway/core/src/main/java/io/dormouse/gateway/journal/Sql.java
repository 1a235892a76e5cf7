package io.dormouse.gateway.journal;

import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import org.jspecify.annotations.Nullable;
import org.sqlite.jdbc4.JDBC4Connection;

/** One SQLite connection, opened on first use, that keeps its prepared statements. */
final class Sql implements AutoCloseable {
  /** SQLite's flags for read-only, and for read-write with creation. */
  private static final String READ = "1";

  private static final String WRITE = "6";

  private final Path file;
  private final boolean readOnly;
  private final List<String> pragmas;
  private final Map<String, PreparedStatement> statements = new HashMap<>();
  private @Nullable Connection connection;

  /** Takes one row, and says whether it wants the next. */
  @FunctionalInterface
  interface Rows {
    boolean take(ResultSet row) throws SQLException;
  }

  /** Takes one row. */
  @FunctionalInterface
  interface Row {
    void take(ResultSet row) throws SQLException;
  }

  private Sql(Path file, boolean readOnly, List<String> pragmas) {
    this.file = file;
    this.readOnly = readOnly;
    this.pragmas = pragmas;
  }

  static Sql reading(Path file) {
    return new Sql(file, true, List.of("cache_size = -256"));
  }

  static Sql writing(Path file, String... pragmas) {
    return new Sql(file, false, List.of(pragmas));
  }

  /** Runs statements that are not worth keeping prepared. */
  void run(String script) {
    try (Statement statement = connection().createStatement()) {
      statement.executeUpdate(script);
    } catch (SQLException e) {
      throw new JournalException(e);
    }
  }

  void update(String sql, Object... arguments) {
    try {
      prepare(sql, arguments).executeUpdate();
    } catch (SQLException e) {
      throw failure(e);
    }
  }

  void query(String sql, Rows rows, Object... arguments) {
    try (ResultSet row = prepare(sql, arguments).executeQuery()) {
      boolean wanted = true;
      while (wanted && row.next()) {
        wanted = rows.take(row);
      }
    } catch (SQLException e) {
      throw failure(e);
    }
  }

  void forEach(String sql, Row reader, Object... arguments) {
    query(
        sql,
        row -> {
          reader.take(row);
          return true;
        },
        arguments);
  }

  /** The first column of the first row; 0 if there is none. */
  long number(String sql, Object... arguments) {
    try (ResultSet row = prepare(sql, arguments).executeQuery()) {
      return row.next() ? row.getLong(1) : 0;
    } catch (SQLException e) {
      throw failure(e);
    }
  }

  /** Does all of the work or none, on one view of the file. */
  void transaction(Runnable work) {
    update("BEGIN");
    try {
      work.run();
      update("COMMIT");
    } catch (RuntimeException | Error e) {
      try {
        run("ROLLBACK");
      } catch (JournalException rolledBackAlready) {
        e.addSuppressed(rolledBackAlready);
      }
      throw e;
    }
  }

  @Override
  public void close() {
    Connection open = connection;
    connection = null;
    statements.clear();
    try {
      if (open != null) {
        open.close();
      }
    } catch (SQLException e) {
      throw new JournalException(e);
    }
  }

  /** The driver finalises a statement that has failed, so none of them can be trusted now. */
  private JournalException failure(SQLException cause) {
    for (PreparedStatement statement : statements.values()) {
      try {
        statement.close();
      } catch (SQLException e) {
        cause.addSuppressed(e);
      }
    }
    statements.clear();
    return new JournalException(cause);
  }

  private PreparedStatement prepare(String sql, Object[] arguments) throws SQLException {
    PreparedStatement statement = statements.get(sql);
    if (statement == null) {
      statement = connection().prepareStatement(sql);
      statements.put(sql, statement);
    }
    for (int i = 0; i < arguments.length; i++) {
      statement.setObject(i + 1, arguments[i]);
    }
    return statement;
  }

  private Connection connection() throws SQLException {
    if (connection == null) {
      SqliteLibrary.load();
      Properties options = new Properties();
      options.setProperty("open_mode", readOnly ? READ : WRITE);
      options.setProperty("jdbc.get_generated_keys", "false");
      // Not through the driver class: it would register itself with the JVM's DriverManager and so
      // keep this bundle's class loader alive for ever. As a URI, any file name stays a name.
      String uri = file.toUri().toASCIIString();
      Connection opened = new JDBC4Connection("jdbc:sqlite:" + uri, uri, options);
      try (Statement statement = opened.createStatement()) {
        for (String pragma : pragmas) {
          statement.executeUpdate("PRAGMA " + pragma);
        }
      } catch (SQLException e) {
        opened.close();
        throw e;
      }
      connection = opened;
    }
    return connection;
  }
}
