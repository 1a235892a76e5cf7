package io.dormouse.gateway.kura;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Moves a gateway's state to another folder, on any file system, so that it is whole at each step.
 *
 * <p>The files are copied to a draft folder, and one rename of that folder commits the move. Until
 * then the originals are the state. From then on the copies are: the originals are deleted, and the
 * copies take their places. Nothing is ever overwritten, and running it again resumes it.
 */
final class StateMove {
  private static final Logger LOG = LoggerFactory.getLogger(StateMove.class);
  private static final String LOCK = "journal.lock";
  private static final Pattern STATE = Pattern.compile("journal\\..*|http-token|set-aside\\..*");

  /** A journal that has only just fitted could not go on. */
  private static final long SPARE_BYTES = 16 << 20;

  private final Path from;
  private final Path to;
  private final Path draft;
  private final Path committed;
  private final Step beforeEachChange;

  @FunctionalInterface
  interface Step {
    void run() throws IOException;
  }

  /** Tests cut the power and fill the disk through {@code beforeEachChange}. */
  StateMove(Path from, Path to, Step beforeEachChange) {
    this.from = from;
    this.to = to;
    this.draft = to.resolve("move.draft");
    this.committed = to.resolve("move.committed");
    this.beforeEachChange = beforeEachChange;
  }

  static boolean holdsJournal(Path folder) {
    String[] names = folder.toFile().list((parent, name) -> name.startsWith("journal.db"));
    return names != null && names.length > 0;
  }

  /** Whether a move is past its commit but not finished, so that neither folder may be used. */
  boolean isCommitted() {
    return Files.isDirectory(committed);
  }

  /** With nothing to move, this still fails unless the new folder can be written. */
  void run() throws IOException {
    try (FileChannel lock =
        FileChannel.open(from.resolve(LOCK), StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
      if (lock.tryLock() == null) {
        throw new OverlappingFileLockException();
      }
      if (isCommitted()) {
        finish();
      }
      if (copy()) {
        finish();
      }
    } catch (OverlappingFileLockException e) {
      throw new IOException("a gateway is using " + from, e);
    }
  }

  /** Returns false if there is nothing to move. */
  private boolean copy() throws IOException {
    List<Path> originals = stateIn(from);
    change(() -> DurableFolders.createFolder(to));
    discardDraft();
    try {
      change(() -> Files.createDirectory(draft));
      if (originals.isEmpty()) {
        return false;
      }
      requireRoomFor(originals);
      LOG.info("Dormouse is moving its state from {} to {}", from, to);
      for (Path original : originals) {
        change(() -> DurableFolders.sync(Files.copy(original, in(draft, original))));
      }
      DurableFolders.sync(draft);
      change(() -> Files.move(draft, committed));
      return true;
    } finally {
      discardDraft();
    }
  }

  private void requireRoomFor(List<Path> originals) throws IOException {
    List<Path> inTheWay = stateIn(to);
    if (!inTheWay.isEmpty()) {
      throw new IOException(
          "both it and %s hold state. To keep the state in use, take away %s"
              .formatted(from, inTheWay));
    }
    long bytes = SPARE_BYTES;
    for (Path original : originals) {
      if (!Files.isRegularFile(original, LinkOption.NOFOLLOW_LINKS)) {
        throw new IOException(original + " is no plain file");
      }
      bytes += Files.size(original);
    }
    if (to.toFile().getUsableSpace() < bytes) {
      throw new IOException("its disk lacks " + (bytes >> 20) + " MB of free space");
    }
  }

  private void finish() throws IOException {
    DurableFolders.sync(to);
    List<Path> originals = stateIn(from);
    // An earlier version may have run on the originals since, and then both states must be kept.
    if (areCopied(originals)) {
      for (Path original : originals) {
        change(() -> Files.delete(original));
      }
      DurableFolders.sync(from);
    }
    for (Path copy : stateIn(committed)) {
      change(() -> Files.move(copy, in(to, copy)));
    }
    DurableFolders.sync(to);
    change(() -> Files.delete(committed));
    DurableFolders.sync(to);
  }

  private boolean areCopied(List<Path> originals) throws IOException {
    for (Path original : originals) {
      Path copy = in(committed, original);
      if (!Files.isRegularFile(copy) || Files.mismatch(original, copy) >= 0) {
        return false;
      }
    }
    return true;
  }

  private void discardDraft() throws IOException {
    if (Files.isDirectory(draft)) {
      for (Path copy : stateIn(draft)) {
        change(() -> Files.delete(copy));
      }
      change(() -> Files.delete(draft));
    }
  }

  private void change(Step step) throws IOException {
    beforeEachChange.run();
    step.run();
  }

  private static Path in(Path folder, Path file) {
    return folder.resolve(file.getFileName());
  }

  private static List<Path> stateIn(Path folder) throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files
          .filter(file -> STATE.matcher(file.getFileName().toString()).matches())
          .filter(file -> !file.endsWith(LOCK))
          .sorted()
          .toList();
    }
  }
}
