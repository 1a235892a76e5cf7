package io.dormouse.gateway.journal;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.List;

/** Renames the journal's files so that a power cut leaves no half of one. */
final class DurableFiles {
  private DurableFiles() {}

  static Path sibling(Path file, String suffix) {
    return file.resolveSibling(file.getFileName() + suffix);
  }

  static void putInPlace(Path finished, Path target) throws IOException {
    sync(finished);
    Files.move(finished, target, StandardCopyOption.ATOMIC_MOVE);
    try {
      sync(requireNonNull(target.toAbsolutePath().getParent()));
    } catch (AccessDeniedException windowsOpensNoFolder) {
      return;
    }
  }

  /**
   * Renames a damaged file, with its write-ahead log if it has one, to a name that is not taken.
   */
  static Path moveAside(Path file) throws IOException {
    Path kept = sibling(file, ".corrupt-1");
    for (int n = 2; Files.exists(kept) || Files.exists(sibling(kept, "-wal")); n++) {
      kept = sibling(file, ".corrupt-" + n);
    }
    Files.deleteIfExists(sibling(file, "-shm"));
    for (String suffix : List.of("", "-wal")) {
      if (Files.exists(sibling(file, suffix))) {
        Files.move(sibling(file, suffix), sibling(kept, suffix));
      }
    }
    return kept;
  }

  private static void sync(Path path) throws IOException {
    StandardOpenOption mode =
        Files.isDirectory(path) ? StandardOpenOption.READ : StandardOpenOption.WRITE;
    try (FileChannel channel = FileChannel.open(path, mode)) {
      channel.force(true);
    }
  }
}
