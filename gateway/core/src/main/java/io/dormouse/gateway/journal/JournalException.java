package io.dormouse.gateway.journal;

import java.sql.SQLException;
import org.jspecify.annotations.Nullable;
import org.sqlite.SQLiteErrorCode;

/** The journal's file could not be read or written. */
public final class JournalException extends RuntimeException {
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
            || cause.getErrorCode() == SQLiteErrorCode.SQLITE_NOTADB.code);
  }

  static JournalException corrupt(String message) {
    return new JournalException(message, null, true);
  }

  boolean isCorruption() {
    return corruption;
  }
}
