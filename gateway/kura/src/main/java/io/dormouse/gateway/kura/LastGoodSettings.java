package io.dormouse.gateway.kura;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Properties;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The copy of the last submission that worked. It belongs in the lasting folder. A copy in the home
 * folder is the newer one, left by an earlier version or because the other could not be written.
 */
record LastGoodSettings(Path home, Path lasting) {
  private static final Logger LOG = LoggerFactory.getLogger(LastGoodSettings.class);
  private static final String FILE = "last-good-settings.properties";
  private static final String FILE_TEXT = "settings-file.text";

  Optional<Submission> read() {
    return read(home).or(() -> read(lasting));
  }

  void keep(Submission good) {
    if (home.equals(lasting) || !write(good, lasting)) {
      write(good, home);
    } else {
      delete(home);
    }
  }

  void forget() {
    delete(lasting);
    delete(home);
  }

  private static Optional<Submission> read(Path folder) {
    Properties saved = new Properties();
    try (InputStream in = Files.newInputStream(folder.resolve(FILE))) {
      saved.load(in);
    } catch (NoSuchFileException e) {
      return Optional.empty();
    } catch (IOException | IllegalArgumentException e) {
      LOG.debug("Cannot read the last good settings", e);
      return Optional.empty();
    }
    Map<String, String> fields = new HashMap<>();
    saved.stringPropertyNames().forEach(name -> fields.put(name, saved.getProperty(name)));
    String fileText = Objects.requireNonNullElse(fields.remove(FILE_TEXT), "");
    return Optional.of(new Submission(fields, fileText));
  }

  /** Returns whether the folder now holds the submission. */
  private static boolean write(Submission good, Path folder) {
    if (read(folder).equals(Optional.of(good))) {
      return true;
    }
    Properties saved = new Properties();
    saved.putAll(good.fields());
    saved.put(FILE_TEXT, good.fileText());
    try {
      DurableFolders.createFolder(folder);
      // Only its owner can read a temporary file, and these settings may hold secrets.
      Path draft = Files.createTempFile(folder, FILE, null);
      try (OutputStream out = Files.newOutputStream(draft, StandardOpenOption.SYNC)) {
        saved.store(out, "Dormouse starts from these if it refuses its configuration.");
        Files.move(draft, folder.resolve(FILE), StandardCopyOption.ATOMIC_MOVE);
      } finally {
        Files.deleteIfExists(draft);
      }
      DurableFolders.sync(folder);
      return true;
    } catch (IOException e) {
      LOG.warn("Cannot keep a copy of the settings in {}: {}", folder, e.toString());
      return false;
    }
  }

  private static void delete(Path folder) {
    try {
      Files.deleteIfExists(folder.resolve(FILE));
    } catch (IOException e) {
      LOG.warn("Cannot delete the copy of the settings in {}: {}", folder, e.toString());
    }
  }
}
