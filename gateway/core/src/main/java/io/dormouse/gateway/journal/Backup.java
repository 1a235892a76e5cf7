package io.dormouse.gateway.journal;

import static java.util.Objects.requireNonNull;

import io.dormouse.config.BadInputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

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
      byte[] smallCommits = SmallCommitFile.read(journal);
      for (int tries = 0;
          tries < 3 && SmallCommitFile.parse(smallCommits, SmallCommitFile.BLANK).damaged();
          tries++) {
        // A gateway that writes meanwhile can make it look so.
        smallCommits = SmallCommitFile.read(journal);
      }
      try (Sql source = Sql.reading(journal)) {
        source.update("VACUUM INTO ?", partial.toString());
      }
      try (Sql copy = Sql.writing(partial)) {
        complete(copy, smallCommits);
      }
      DurableFiles.putInPlace(partial, target);
    } finally {
      Files.deleteIfExists(partial);
    }
  }

  /** Adds the small commits, parts the copy from the other files, and checks it. */
  private static void complete(Sql copy, byte[] smallCommits) {
    Migrations.migrate(copy, smallCommits);
    long epoch = Epoch.of(copy).current();
    SmallCommitFile.Content content = SmallCommitFile.parse(smallCommits, epoch);
    copy.transaction(
        () -> {
          if (content.epoch() == epoch) {
            content.commits().forEach(commit -> commit.writeTo(copy));
          }
          Epoch.after(SmallCommitFile.BLANK, false).writeTo(copy);
          copy.run("PRAGMA application_id = -1");
        });
    new Scrubber(copy).checkNext(Long.MAX_VALUE);
  }
}
