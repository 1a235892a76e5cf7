package io.dormouse.gateway.kura;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.AnnotatedElementContext;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.io.TempDirFactory;

/** Kura's folder is in memory here, so that every move crosses file systems. */
class StateFolderTest {
  private static final Map<String, String> STATE =
      Stream.of(
              "journal.db",
              "journal.db-wal",
              "journal.db-recent",
              "journal.db.corrupt-1",
              "http-token",
              "set-aside.jsonl")
          .collect(Collectors.toMap(name -> name, name -> "the content of " + name));

  @TempDir(factory = InMemory.class)
  Path memory;

  @TempDir Path disk;
  private Path home;
  private Path lasting;
  private StateFolder state;

  static final class InMemory implements TempDirFactory {
    @Override
    public Path createTempDirectory(AnnotatedElementContext element, ExtensionContext extension)
        throws IOException {
      return Files.createTempDirectory(Path.of("/dev/shm"), "dormouse");
    }
  }

  @BeforeEach
  void installAfresh() throws IOException {
    Path kuraData = Files.createTempDirectory(memory, "data");
    home = Files.createDirectory(kuraData.resolve("dormouse"));
    lasting = Files.createTempDirectory(disk, "var").resolve("lib/dormouse");
    state = StateFolder.underKura(kuraData, lasting);
  }

  @Test
  void aNewGatewayStartsOutsideKura() throws IOException {
    assertThat(state.settle()).isEqualTo(lasting).isEmptyDirectory();
    assertThat(Files.getPosixFilePermissions(lasting))
        .noneMatch(may -> may.name().startsWith("OTHERS"));
    assertThat(state.isDeletedByUpgrade(lasting)).isFalse();
    assertThat(state.isDeletedByUpgrade(home.resolve("not/there/yet"))).isTrue();
    assertThat(state.isDeletedByUpgrade(Path.of("/opt/eclipse/kura_5.6.0/user"))).isTrue();
  }

  @Test
  void stateMovesAndTheOperatorsFilesStay() throws IOException {
    write(home, STATE);
    write(home, Map.of("site.yaml", "mine"));
    Files.setPosixFilePermissions(
        home.resolve("http-token"), PosixFilePermissions.fromString("rw-------"));

    assertThat(state.settle()).isEqualTo(lasting);
    assertThat(state.settle()).isEqualTo(lasting);
    assertThat(filesIn(lasting)).isEqualTo(STATE);
    assertThat(filesIn(home)).isEqualTo(Map.of("site.yaml", "mine"));
    assertThat(Files.getPosixFilePermissions(lasting.resolve("http-token"))).hasSize(2);
  }

  @Test
  void aPowerCutAtAnyStepIsResumed() throws IOException {
    for (int step = 0, steps = steps(); step < steps; step++) {
      for (int stepOfResuming : new int[] {0, 1, 4, 9, Integer.MAX_VALUE}) {
        installAfresh();
        write(home, STATE);
        assertThat(cutPowerAt(step)).isTrue();
        cutPowerAt(stepOfResuming);

        assertMovesNow();
      }
    }
  }

  @Test
  void onADiskThatFillsAtAnyStepOnlyWholeStateIsUsed() throws IOException {
    for (int step = 0, steps = steps(); step < steps; step++) {
      installAfresh();
      write(home, STATE);
      try {
        Path used = state.settle(failingFrom(step, () -> new IOException("No space left")));
        assertThat(filesIn(used)).as("at step " + step).isEqualTo(STATE);
      } catch (UncheckedIOException e) {
        assertThat(e).hasMessageContainingAll("cannot finish moving", "No space left");
      }

      assertMovesNow();
    }
  }

  @Test
  void whatAnEarlierVersionWritesAfterAPowerCutIsKept() throws IOException {
    for (int step = 0, steps = steps(); step < steps; step++) {
      installAfresh();
      write(home, STATE);
      cutPowerAt(step);
      write(home, Map.of("journal.db", "newer"));
      Map<String, String> newer = filesIn(home);

      Path used = state.settle();
      assertThat(filesIn(used)).as("at step " + step).isEqualTo(newer);
      assertThat(filesIn(lasting)).isEqualTo(used.equals(home) ? STATE : newer);
    }
  }

  @Test
  void twoJournalsAreBothLeftAsTheyAre() throws IOException {
    write(home, STATE);
    write(lasting, Map.of("journal.db", "another gateway's"));

    assertThat(state.settle()).isEqualTo(home);
    assertThat(filesIn(home)).isEqualTo(STATE);
    assertThat(filesIn(lasting)).isEqualTo(Map.of("journal.db", "another gateway's"));
  }

  @Test
  void aJournalThatHasMovedIsNotLeftForAnEmptyOneWhenItsDiskIsFull() throws IOException {
    write(lasting, STATE);

    assertThat(state.settle(failingFrom(0, IOException::new))).isEqualTo(lasting);
  }

  @Test
  void stateThatAGatewayIsUsingStays() throws IOException {
    write(home, STATE);
    try (FileChannel lock =
        FileChannel.open(
            home.resolve("journal.lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
      lock.lock();

      assertThat(state.settle()).isEqualTo(home);
    }
    assertMovesNow();
  }

  @Test
  void stateStaysOnADiskRatherThanMoveToMemory() throws IOException {
    assumeTrue(!Files.getFileStore(disk).type().matches("tmpfs|overlay"), "there is no disk");
    write(disk.resolve("dormouse"), STATE);

    assertThat(filesIn(StateFolder.underKura(disk, memory.resolve("lib")).settle()))
        .isEqualTo(filesIn(disk.resolve("dormouse")))
        .isEqualTo(STATE);
  }

  @Test
  void aLinkFromKurasFolderToTheLastingOneMovesAndDeletesNothing() throws IOException {
    write(lasting, STATE);
    Files.delete(home);
    Files.createSymbolicLink(home, lasting);
    StateFolder linked = StateFolder.underKura(home.getParent(), lasting);
    Submission good = new Submission(Map.of("radio.type", "simulated"), "");

    assertThat(filesIn(linked.settle())).isEqualTo(STATE);
    assertThat(linked.isDeletedByUpgrade(linked.settle())).isFalse();
    linked.lastGoodSettings().keep(good);
    assertThat(linked.lastGoodSettings().read()).contains(good);
  }

  private void assertMovesNow() throws IOException {
    assertThat(state.settle()).isEqualTo(lasting);
    assertThat(filesIn(lasting)).isEqualTo(STATE);
    assertThat(lasting.toFile().list()).hasSameSizeAs(STATE.keySet());
    assertThat(filesIn(home)).isEmpty();
  }

  /** How many changes a move makes to the disks. */
  private int steps() throws IOException {
    AtomicInteger steps = new AtomicInteger();
    write(home, STATE);
    state.settle(new StateMove(home, lasting, steps::incrementAndGet));
    assertThat(steps.get()).isGreaterThan(3 * STATE.size());
    return steps.get();
  }

  /** No change is made from that step on, not even to tidy up. Returns whether it was reached. */
  private boolean cutPowerAt(int step) {
    StateMove move =
        failingFrom(
            step,
            () -> {
              throw new UnknownError("power cut");
            });
    return catchThrowable(() -> state.settle(move)) instanceof UnknownError;
  }

  private StateMove failingFrom(int step, Supplier<IOException> failure) {
    AtomicInteger taken = new AtomicInteger();
    return new StateMove(
        home,
        lasting,
        () -> {
          if (taken.getAndIncrement() >= step) {
            throw failure.get();
          }
        });
  }

  private static void write(Path folder, Map<String, String> files) throws IOException {
    for (Map.Entry<String, String> file : files.entrySet()) {
      Files.writeString(Files.createDirectories(folder).resolve(file.getKey()), file.getValue());
    }
  }

  private static Map<String, String> filesIn(Path folder) throws IOException {
    Map<String, String> files = new HashMap<>();
    try (Stream<Path> paths = Files.list(folder)) {
      for (Path file : paths.filter(Files::isRegularFile).toList()) {
        files.put(file.getFileName().toString(), Files.readString(file));
      }
    }
    files.remove("journal.lock");
    return files;
  }
}
