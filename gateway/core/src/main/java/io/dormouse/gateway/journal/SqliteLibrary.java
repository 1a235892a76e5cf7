package io.dormouse.gateway.journal;

import static java.util.Objects.requireNonNull;

import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.sqlite.SQLiteJDBCLoader;
import org.sqlite.util.LibraryLoaderUtil;

/**
 * Loads SQLite's native library, once for each class loader, from a file that is deleted at once.
 * The driver would leave its own copy in the temporary folder after every crash and every upgrade
 * of the bundle.
 */
final class SqliteLibrary {
  private static final Logger LOG = LoggerFactory.getLogger(SqliteLibrary.class);
  private static final String PATH_PROPERTY = "org.sqlite.lib.path";

  static {
    if (System.getProperty(PATH_PROPERTY) == null) {
      try {
        loadPrivateCopy();
      } catch (Exception e) {
        LOG.debug("The driver will have to find its library itself", e);
      }
    }
  }

  private SqliteLibrary() {}

  /** The work is done when this class is initialised. */
  static void load() {}

  private static void loadPrivateCopy() throws Exception {
    String name = LibraryLoaderUtil.getNativeLibName();
    Path folder = Files.createTempDirectory("dormouse-sqlite");
    try (InputStream library =
        SQLiteJDBCLoader.class.getResourceAsStream(
            LibraryLoaderUtil.getNativeLibResourcePath() + "/" + name)) {
      Files.copy(requireNonNull(library, "no library for this platform"), folder.resolve(name));
      System.setProperty(PATH_PROPERTY, folder.toString());
      SQLiteJDBCLoader.initialize();
    } finally {
      System.clearProperty(PATH_PROPERTY);
      Files.deleteIfExists(folder.resolve(name));
      Files.delete(folder);
    }
  }
}
