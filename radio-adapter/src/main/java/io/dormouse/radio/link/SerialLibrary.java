package io.dormouse.radio.link;

import com.fazecast.jSerialComm.SerialPort;
import com.fazecast.jSerialComm.SerialPortThreadFactory;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.ThreadFactory;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Loads jSerialComm's native code from a folder of its own.
 *
 * <p>A JVM lets only one class loader load a given file, and the loader of a replaced OSGi bundle
 * may linger for ever. The usual folder is also shared with, and emptied by, every other process.
 */
final class SerialLibrary {
  private static final Logger LOG = LoggerFactory.getLogger(SerialLibrary.class);
  private static final String APP_ID = "fazecast.jSerialComm.appid";
  private static final boolean LOADED = unpackAndLoad();

  private SerialLibrary() {}

  /** The first call loads it. */
  static boolean isLoaded() {
    return LOADED;
  }

  static void load() throws IOException {
    if (!isLoaded()) {
      throw new IOException(
          "cannot load the serial driver from %s, which may be full, read-only or mounted noexec: add -Djava.io.tmpdir=FOLDER to JAVA_OPTS, with a folder that programs may run from"
              .formatted(System.getProperty("java.io.tmpdir")));
    }
  }

  private static boolean unpackAndLoad() {
    String folder = "dormouse-serial-" + Long.toHexString(new SecureRandom().nextLong());
    String previous = System.setProperty(APP_ID, "../" + folder);
    ThreadFactory usual = SerialPortThreadFactory.get();
    List<Thread> hooks = new ArrayList<>();
    SerialPortThreadFactory.set(
        task -> {
          Thread hook = usual.newThread(task);
          hooks.add(hook);
          return hook;
        });
    try {
      SerialPort.getCommPorts();
      return true;
    } catch (LinkageError e) {
      LOG.debug("cannot load jSerialComm", e);
      return false;
    } finally {
      // Its shutdown hook would close ports under a gateway that is still stopping, and would keep
      // a replaced bundle in memory.
      hooks.forEach(Runtime.getRuntime()::removeShutdownHook);
      SerialPortThreadFactory.set(usual);
      if (previous == null) {
        System.clearProperty(APP_ID);
      } else {
        System.setProperty(APP_ID, previous);
      }
      // Loaded code outlives its file, so not even kill -9 leaves anything behind.
      delete(Path.of(System.getProperty("java.io.tmpdir"), folder));
      delete(Path.of(System.getProperty("user.home"), folder));
    }
  }

  private static void delete(Path folder) {
    try (Stream<Path> files = Files.walk(folder)) {
      for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(file);
      }
    } catch (IOException e) {
      LOG.trace("did not delete {}", folder, e);
    }
  }
}
