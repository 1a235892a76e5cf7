package io.dormouse.testbed;

import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Assumptions;

/** Where tests find files outside their module. */
public final class Project {
  private Project() {}

  public static Path root() {
    return Path.of(System.getProperty("dormouse.root", "."));
  }

  public static Path launcher() {
    return Path.of(System.getProperty("dormouse.launcher", root() + "/dormouse"));
  }

  /** A file of the third-party reference data. Without it, the calling test is skipped. */
  public static Path referenceData(String name) {
    String folder = System.getProperty("dormouse.data", "");
    Path file = Path.of(folder, name);
    Assumptions.assumeTrue(
        !folder.isEmpty() && Files.exists(file),
        "needs the reference file " + name + "; name its folder with -Ddormouse.data");
    return file;
  }
}
