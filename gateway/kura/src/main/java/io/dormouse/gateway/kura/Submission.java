package io.dormouse.gateway.kura;

import io.dormouse.config.TextFiles;
import io.dormouse.config.yaml.Yaml;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/**
 * Settings as they were handed in, not yet checked, and with Kura's passwords still encrypted.
 *
 * @param fileText the content of the settings file that the fields name, or empty
 */
record Submission(Map<String, String> fields, String fileText) {
  static Submission of(Map<String, String> fields, Path home) {
    Submission bare = new Submission(fields, "");
    return bare.file(home)
        .map(file -> new Submission(fields, TextFiles.read(file, Yaml.MAX_BYTES)))
        .orElse(bare);
  }

  Optional<Path> file(Path home) {
    return Optional.ofNullable(fields.get(Form.SETTINGS_FILE)).map(home::resolve);
  }

  Submission withDataDir(Path folder) {
    Map<String, String> completed = new HashMap<>(fields);
    completed.put(Form.DATA_DIR, folder.toString());
    return new Submission(completed, fileText);
  }

  @Override
  public String toString() {
    return "a submission of " + fields.keySet();
  }
}
