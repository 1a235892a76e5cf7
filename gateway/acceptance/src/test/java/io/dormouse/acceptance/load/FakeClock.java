package io.dormouse.acceptance.load;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.Map;
import java.util.stream.Stream;

/** The wall clock of a process, moved by libfaketime. Its monotonic clock stays true. */
public final class FakeClock {
  private final Path file;

  public FakeClock(Path folder) {
    file = folder.resolve("clock-offset");
    set(Duration.ZERO);
  }

  /** The library, in the folder of this machine's architecture. */
  public static String library() {
    try (Stream<Path> folders = Files.list(Path.of("/usr/lib"))) {
      return folders
          .map(folder -> folder.resolve("faketime/libfaketimeMT.so.1"))
          .filter(Files::exists)
          .findFirst()
          .orElseThrow(() -> new AssertionError("the package faketime is not installed"))
          .toString();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /**
   * The environment of a process whose clocks, the monotonic one too, run this many times as fast.
   */
  public static Map<String, String> spedUp(int times) {
    return Map.of(
        "LD_PRELOAD",
        library(),
        "FAKETIME",
        "+0 x" + times,
        "FAKETIME_DONT_FAKE_MONOTONIC",
        "0",
        // Without that fix, the JVM's timed waits on a false monotonic clock never end.
        "FAKETIME_FORCE_MONOTONIC_FIX",
        "1");
  }

  public Map<String, String> environment() {
    return Map.of(
        "LD_PRELOAD", library(),
        "FAKETIME_TIMESTAMP_FILE", file.toString(),
        "FAKETIME_NO_CACHE", "1",
        "FAKETIME_DONT_FAKE_MONOTONIC", "1",
        // With that fix, the JVM's timed waits return at once.
        "FAKETIME_FORCE_MONOTONIC_FIX", "0");
  }

  /** Puts the clock this far ahead of the true time, also while the process runs. */
  public void set(Duration offset) {
    try {
      Path draft =
          Files.writeString(
              file.resolveSibling("clock-draft"), "%+d\n".formatted(offset.toSeconds()));
      Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
