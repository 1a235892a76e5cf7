package io.dormouse.acceptance.load;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.dormouse.testbed.Child;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;

/**
 * A file system in memory that a test can fill. Without the right to mount it, the test is skipped.
 */
public final class SmallDisk implements AutoCloseable {
  private final ScheduledExecutorService neighbour = Executors.newSingleThreadScheduledExecutor();
  private final Path folder;
  private final Path filler;
  private boolean greedy;

  @SuppressWarnings("FutureReturnValueIgnored") // It ends with the executor.
  public SmallDisk(Path folder, int megabytes) throws IOException {
    this.folder = Files.createDirectory(folder);
    filler = folder.resolve("filler");
    assumeTrue(
        run("mount", "-t", "tmpfs", "-o", "size=" + megabytes + "m", "tmpfs", folder.toString()),
        "needs the right to mount a small tmpfs");
    neighbour.scheduleWithFixedDelay(this::takeWhatIsFree, 0, 10, TimeUnit.MILLISECONDS);
  }

  /** Takes all the room that there is now. */
  public synchronized void fill() {
    try (OutputStream out =
        Files.newOutputStream(filler, StandardOpenOption.CREATE, StandardOpenOption.APPEND)) {
      byte[] block = new byte[64 * 1024];
      while (true) {
        out.write(block);
      }
    } catch (IOException e) {
      assertThat(e).hasMessageContaining("No space");
    }
  }

  /** Also takes what the gateway frees later, as a runaway log would. */
  public synchronized void keepFull() {
    greedy = true;
    fill();
  }

  public synchronized void free() {
    greedy = false;
    try {
      Files.deleteIfExists(filler);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() {
    free();
    neighbour.shutdownNow();
    assertThat(run("umount", folder.toString())).isTrue();
  }

  private synchronized void takeWhatIsFree() {
    if (greedy) {
      fill();
    }
  }

  private boolean run(String... command) {
    return Child.start(folder.resolveSibling("mount.log"), command).awaitExit() == 0;
  }
}
