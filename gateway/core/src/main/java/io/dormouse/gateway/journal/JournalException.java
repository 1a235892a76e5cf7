package io.dormouse.gateway.journal;

import java.sql.SQLException;
import java.util.EnumSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.sqlite.SQLiteErrorCode;
import org.sqlite.SQLiteException;

/** The journal's file could not be read or written. */
public final class JournalException extends RuntimeException {
  /** How SQLite says that a part of it cannot be read. */
  private static final Set<SQLiteErrorCode> UNREADABLE =
      EnumSet.of(
          SQLiteErrorCode.SQLITE_IOERR_READ,
          SQLiteErrorCode.SQLITE_IOERR_SHORT_READ,
          SQLiteErrorCode.SQLITE_IOERR_CORRUPTFS);

  private final boolean corruption;

  private JournalException(String message, @Nullable Throwable cause, boolean corruption) {
    super(message, cause);
    this.corruption = corruption;
  }

  JournalException(String message, @Nullable Throwable cause) {
    this(message, cause, false);
  }

  JournalException(SQLException cause) {
    this(
        String.valueOf(cause.getMessage()),
        cause,
        cause.getErrorCode() == SQLiteErrorCode.SQLITE_CORRUPT.code
            || cause.getErrorCode() == SQLiteErrorCode.SQLITE_NOTADB.code
            || (cause instanceof SQLiteException e && UNREADABLE.contains(e.getResultCode())));
  }

  static JournalException corrupt(String message) {
    return new JournalException(message, null, true);
  }

  /** Whether SQLite could make no sense of a statement, as when it names a table that is gone. */
  boolean isAboutTheTables() {
    return getCause() instanceof SQLException e
        && e.getErrorCode() == SQLiteErrorCode.SQLITE_ERROR.code;
  }

  boolean isCorruption() {
    return corruption;
  }
}
