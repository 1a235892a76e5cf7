package io.dormouse.gateway.kura;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Decides where state is kept, given that an upgrade of Kura deletes all of Kura's folders. */
final class StateFolder {
  private static final Logger LOG = LoggerFactory.getLogger(StateFolder.class);
  private static final String NAME = "dormouse";

  /** Kura's installer deletes every folder whose path starts so. */
  private static final String KURA_INSTALLATIONS = "/opt/eclipse/kura";

  /** What is on these goes with a reboot, or with its container. */
  private static final Set<String> FLEETING_FILE_SYSTEMS = Set.of("tmpfs", "ramfs", "overlay");

  private final @Nullable Path kuraData;
  private final Path home;
  private final Path lasting;

  private StateFolder(@Nullable Path kuraData, Path home, Path lasting) {
    this.kuraData = kuraData;
    this.home = home;
    this.lasting = real(home).equals(real(lasting)) ? home : lasting;
  }

  static StateFolder underKura(Path kuraData, Path lasting) {
    return new StateFolder(kuraData, kuraData.resolve(NAME), lasting);
  }

  /** In any other framework, nothing deletes the state and so it stays where it is. */
  static StateFolder within(Path workingDirectory) {
    Path home = workingDirectory.resolve(NAME);
    return new StateFolder(null, home, home);
  }

  /** Where the form's relative paths start, and where state stays if it has no better place. */
  Path home() {
    return home;
  }

  LastGoodSettings lastGoodSettings() {
    return new LastGoodSettings(home, lasting);
  }

  /**
   * The data folder for settings that name none. State is moved there first, so no gateway may run.
   *
   * @throws UncheckedIOException if a move can be neither finished nor given up just now
   */
  Path settle() {
    return settle(new StateMove(home, lasting, () -> {}));
  }

  Path settle(StateMove move) {
    if (lasting.equals(home)) {
      return home;
    }
    try {
      Files.createDirectories(home);
      if (!move.isCommitted() && isFleeting(lasting) && !isFleeting(home)) {
        throw new IOException("it is in memory, or in a container but on no volume");
      }
      move.run();
    } catch (IOException e) {
      if (move.isCommitted()) {
        throw new UncheckedIOException(
            "cannot finish moving the state from " + home + " to " + lasting + ": " + e, e);
      }
      if (StateMove.holdsJournal(home) || !StateMove.holdsJournal(lasting)) {
        LOG.warn("Dormouse cannot keep its state in {} until a later start: {}", lasting, why(e));
        return home;
      }
    }
    return lasting;
  }

  boolean isDeletedByUpgrade(Path folder) {
    return kuraData != null
        && (real(folder).startsWith(real(kuraData))
            || real(folder).toString().startsWith(KURA_INSTALLATIONS));
  }

  /** The JDK's own exceptions say in their class what went wrong, and name only the file. */
  private static String why(IOException e) {
    return e.getClass() == IOException.class ? String.valueOf(e.getMessage()) : e.toString();
  }

  private static boolean isFleeting(Path folder) {
    try {
      return FLEETING_FILE_SYSTEMS.contains(Files.getFileStore(folder).type());
    } catch (IOException e) {
      return folder.getParent() != null && isFleeting(folder.getParent());
    }
  }

  private static Path real(Path folder) {
    try {
      return folder.toRealPath();
    } catch (IOException e) {
      Path parent = folder.getParent();
      return parent == null ? folder : real(parent).resolve(folder.getFileName());
    }
  }
}
