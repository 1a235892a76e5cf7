package io.dormouse.gateway.kura;

import io.dormouse.config.TextFiles;
import io.dormouse.config.yaml.Yaml;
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
 * Settings as they were handed in, not yet checked, and with Kura's passwords still encrypted.
 *
 * @param fileText the content of the settings file that the fields name, or empty
 */
record Submission(Map<String, String> fields, String fileText) {
  private static final Logger LOG = LoggerFactory.getLogger(Submission.class);
  private static final String LAST_GOOD = "last-good-settings.properties";
  private static final String FILE_TEXT = "settings-file.text";

  static Submission of(Map<String, String> fields, Path home) {
    Submission bare = new Submission(fields, "");
    return bare.file(home)
        .map(file -> new Submission(fields, TextFiles.read(file, Yaml.MAX_BYTES)))
        .orElse(bare);
  }

  Optional<Path> file(Path home) {
    return Optional.ofNullable(fields.get(Form.SETTINGS_FILE)).map(home::resolve);
  }

  static Optional<Submission> lastGood(Path home) {
    Properties saved = new Properties();
    try (InputStream in = Files.newInputStream(home.resolve(LAST_GOOD))) {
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

  void keepAsLastGood(Path home) {
    if (lastGood(home).equals(Optional.of(this))) {
      return;
    }
    Properties saved = new Properties();
    saved.putAll(fields);
    saved.put(FILE_TEXT, fileText);
    try {
      // Only its owner can read a temporary file, and these settings may hold secrets.
      Path draft = Files.createTempFile(Files.createDirectories(home), LAST_GOOD, null);
      try (OutputStream out = Files.newOutputStream(draft, StandardOpenOption.SYNC)) {
        saved.store(out, "Dormouse starts from these if it refuses its configuration.");
      }
      Files.move(draft, home.resolve(LAST_GOOD), StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException e) {
      LOG.warn("Cannot keep a copy of the settings in {}: {}", home, e.toString());
    }
  }

  static void forgetLastGood(Path home) {
    try {
      Files.deleteIfExists(home.resolve(LAST_GOOD));
    } catch (IOException e) {
      LOG.warn("Cannot delete the copy of the settings in {}: {}", home, e.toString());
    }
  }

  @Override
  public String toString() {
    return "a submission of " + fields.keySet();
  }
}
