package io.dormouse.gateway.journal;

import static java.util.Objects.requireNonNull;

import io.dormouse.config.BadInputException;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;

/** Copies a journal as it was at one commit, whether or not its gateway is running. */
public final class Backup {
  private Backup() {}

  /** Writes a compact copy, which appears under its name only once it is whole and checked. */
  public static void write(Path dataDirectory, Path target) throws IOException {
    Path journal = dataDirectory.resolve(Database.FILE_NAME);
    if (!Files.isRegularFile(journal)) {
      throw new BadInputException(
          "there is no journal at " + journal + "; has the gateway run with this data-dir?");
    }
    if (Files.exists(target)) {
      throw new BadInputException(target + " exists already; name a new file");
    }
    Path folder = requireNonNull(target.toAbsolutePath().getParent());
    if (!Files.isDirectory(folder)) {
      throw new BadInputException("the folder " + folder + " does not exist");
    }
    Path partial = Files.createTempFile(folder, ".dormouse-backup", ".partial");
    try {
      // Read first: should the database move on meanwhile, it has taken these in.
      byte[] recent = Recent.read(journal);
      try (Sql source = Sql.reading(journal)) {
        source.update("VACUUM INTO ?", partial.toString());
      }
      try (Sql copy = Sql.writing(partial)) {
        Recent.replay(recent, copy);
        verify(copy);
      }
      try (FileChannel file = FileChannel.open(partial, StandardOpenOption.WRITE)) {
        file.force(true);
      }
      Files.move(partial, target);
    } finally {
      Files.deleteIfExists(partial);
    }
  }

  private static void verify(Sql sql) {
    for (String table : List.of("state_log", "urgent_log", "telemetry_log", "chunk")) {
      sql.query("SELECT body FROM " + table, row -> Bytes.checked(row.getBytes(1)).hasRemaining());
    }
  }
}
