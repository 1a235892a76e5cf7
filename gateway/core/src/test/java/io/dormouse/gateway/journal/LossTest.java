package io.dormouse.gateway.journal;

import static io.dormouse.gateway.journal.JournalRig.drain;
import static io.dormouse.gateway.journal.JournalRig.range;
import static io.dormouse.gateway.journal.JournalRig.values;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.gateway.internal.running.Threads;
import io.dormouse.radio.DurableMap;
import io.dormouse.radio.time.Scheduler;
import io.dormouse.radio.time.VirtualScheduler;
import java.io.IOException;
import java.lang.reflect.Proxy;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Files that go missing, go back in time or are torn, and a thread that dies. */
class LossTest {
  private static final String SETTINGS = "max-size: 64MB";
  private static final String DATABASE = "journal.db";
  private static final String WAL = "journal.db-wal";
  private static final String SMALL_COMMITS = "journal.db-recent";
  private static final int STORED = 10_000;
  private static final int ALL = STORED + 40;

  @TempDir Path live;
  @TempDir Path killed;
  @TempDir Path older;

  /** Leaves readings in the write-ahead log and 40 small commits, and copies of both folders. */
  private JournalRig running() {
    JournalRig rig = new JournalRig(live, SETTINGS);
    rig.cursor("sink");
    rig.journal.close();
    JournalRig.copyFiles(live, older);
    rig.reopen();
    rig.journal.state("counters").put("frame", "none");
    rig.journal.flush();
    storeInOneCommit(rig, STORED);
    for (int i = STORED; i < ALL; i++) {
      rig.readings(1);
      rig.journal.state("counters").put("frame", "number " + i);
      rig.journal.flush();
    }
    JournalRig.copyFiles(live, killed);
    return rig;
  }

  /** Too much for a small commit, so it goes into the database. */
  private static void storeInOneCommit(JournalRig rig, int readings) {
    for (int i = 0; i < readings; i++) {
      rig.journal.append(Samples.reading(rig.loop.now(), 1, rig.appended++));
    }
    rig.journal.flush();
  }

  /** Starts on what a kill has left, and returns the backlog. */
  private List<Integer> restart(@Nullable String problem) {
    try (JournalRig rig = new JournalRig(killed, SETTINGS)) {
      Cursor cursor = rig.cursor("sink");
      List<Entry> backlog = new ArrayList<>();
      rig.despiteOneSalvage(() -> drain(cursor, backlog));
      if (problem == null) {
        assertThat(rig.journal.vitals().problem()).isNull();
      } else {
        assertThat(rig.journal.vitals().problem()).contains(problem);
      }
      rig.reopen();
      rig.tidy();
      assertThat(rig.journal.vitals().problem()).as("at the next start").isNull();
      return values(backlog);
    }
  }

  private int placeOf(String text, String file) throws IOException {
    int place = Files.readString(killed.resolve(file), ISO_8859_1).lastIndexOf(text);
    assertThat(place).isPositive();
    return place;
  }

  @Test
  void aKillAloneIsNoFault() {
    running().close();
    assertThat(restart(null)).isEqualTo(range(0, ALL));
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aDatabaseThatIsEmptiedOrDeletedIsRebuiltFromTheOtherFiles(boolean deleted)
      throws IOException {
    running().close();
    Files.write(killed.resolve(DATABASE), new byte[0]);
    if (deleted) {
      Files.delete(killed.resolve(DATABASE));
    }
    assertThat(restart(deleted ? "is missing" : "was cut short")).isEqualTo(range(0, ALL));
  }

  @Test
  void aFolderThatHasLostAllButItsReserveIsNoFirstRun() throws IOException {
    running().close();
    Files.write(killed.resolve("journal.reserve"), new byte[1]);
    for (String file : List.of(DATABASE, WAL, SMALL_COMMITS)) {
      Files.delete(killed.resolve(file));
    }
    assertThat(restart("is missing")).isEmpty();
  }

  @Test
  void anOlderCopyIsNoticedAndGetsTheSmallCommits() throws IOException {
    running().close();
    Files.copy(
        older.resolve(DATABASE), killed.resolve(DATABASE), StandardCopyOption.REPLACE_EXISTING);
    Files.delete(killed.resolve(WAL));
    assertThat(restart("older copy")).isEqualTo(range(STORED, ALL));
  }

  @Test
  void anOlderCopyIsNoticedBeneathANewerWriteAheadLog() throws IOException {
    try (JournalRig rig = new JournalRig(live, SETTINGS)) {
      DurableMap desired = rig.journal.state("desired");
      range(0, 500).forEach(node -> desired.put("node " + node, "5 %"));
      rig.journal.close();
      JournalRig.copyFiles(live, older);
      rig.reopen();
      rig.journal.state("desired").put("node 1", "7 %");
      rig.reopen();
      rig.journal.flush();
      JournalRig.copyFiles(live, killed);
    }
    Files.copy(
        older.resolve(DATABASE), killed.resolve(DATABASE), StandardCopyOption.REPLACE_EXISTING);
    assertThat(restart("older than its write-ahead log")).isEmpty();
  }

  @Test
  void olderSmallCommitsAreNoticedAndLeftOut() throws IOException {
    running().close();
    Files.copy(
        older.resolve(SMALL_COMMITS),
        killed.resolve(SMALL_COMMITS),
        StandardCopyOption.REPLACE_EXISTING);
    assertThat(restart("lacks commits")).isEqualTo(range(0, STORED));
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 0.1, 0.5, 0.9})
  void aDamagedWriteAheadLogCostsOnlyThePagesThatWereHit(double share) throws IOException {
    running().close();
    Path wal = killed.resolve(WAL);
    JournalRig.overwrite(wal, (long) (share * Files.size(wal)), new byte[6000]);
    assertThat(restart("lacks commits"))
        .isSorted()
        .endsWith(ALL - 1)
        .hasSizeGreaterThan(ALL - 4 * 70);
  }

  @Test
  void aTransactionThatAPowerCutToreIsNoFault() throws IOException {
    try (JournalRig rig = running()) {
      long before = Files.size(live.resolve(WAL));
      storeInOneCommit(rig, STORED);
      byte[] wal = Files.readAllBytes(live.resolve(WAL));
      assertThat(wal.length).isGreaterThan((int) before + 5000);
      Files.write(killed.resolve(WAL), Arrays.copyOf(wal, (int) before + 5000));
    }
    assertThat(restart(null)).isEqualTo(range(0, ALL));
  }

  @Test
  void aRestartOfTheSmallCommitsThatAPowerCutToreIsNoFault() throws IOException {
    try (JournalRig rig = running()) {
      byte[] before = Files.readAllBytes(live.resolve(SMALL_COMMITS));
      storeInOneCommit(rig, STORED);
      rig.readings(1);
      rig.journal.flush();
      JournalRig.copyFiles(live, killed);
      // The first sector of the new epoch has not reached the disk, though the second has.
      JournalRig.overwrite(killed.resolve(SMALL_COMMITS), 0, Arrays.copyOf(before, 512));
    }
    assertThat(restart(null)).containsAll(range(0, ALL + STORED));
  }

  @Test
  void aSmallCommitThatAPowerCutToreIsNoFault() throws IOException {
    running().close();
    JournalRig.overwrite(
        killed.resolve(SMALL_COMMITS), placeOf("number " + (ALL - 1), SMALL_COMMITS), new byte[8]);
    assertThat(restart(null)).isEqualTo(range(0, ALL - 1));
  }

  @ParameterizedTest
  @CsvSource({"5, 1, 1", "5, 6000, 12", "35, 6000, 5"})
  void damageAmongTheSmallCommitsCostsOnlyThoseThatItHit(int commit, int bytes, int lost)
      throws IOException {
    running().close();
    JournalRig.overwrite(
        killed.resolve(SMALL_COMMITS),
        placeOf("number " + (STORED + commit), SMALL_COMMITS),
        new byte[bytes]);
    List<Integer> left = new ArrayList<>(range(0, STORED + commit));
    left.addAll(range(STORED + commit + lost, ALL));
    assertThat(restart(SMALL_COMMITS)).isEqualTo(left);
    assertThat(killed.resolve(SMALL_COMMITS + ".corrupt-1")).exists();
  }

  @ParameterizedTest
  @ValueSource(ints = {-1, 0, 512})
  void smallCommitsThatAreDeletedOrCutOffAreMissed(int length) throws IOException {
    running().close();
    Path file = killed.resolve(SMALL_COMMITS);
    byte[] content = Files.readAllBytes(file);
    Files.delete(file);
    if (length >= 0) {
      Files.write(file, Arrays.copyOf(content, length));
    }
    assertThat(restart(SMALL_COMMITS)).isEqualTo(range(0, STORED));
  }

  @ParameterizedTest
  @ValueSource(strings = {DATABASE, WAL, SMALL_COMMITS})
  void whatIsFlushedIsOnDiskThoughAFileWasDeletedWhileInUse(String file) throws IOException {
    try (JournalRig rig = running()) {
      Files.delete(live.resolve(file));
      rig.readings(1);
      assertThat(rig.journal.flush()).isTrue();
      assertThat(rig.journal.vitals().problem() == null).isEqualTo(file.equals(SMALL_COMMITS));
      JournalRig.copyFiles(live, killed);
    }
    assertThat(restart(null)).isEqualTo(range(0, ALL + 1));
  }

  @Test
  void aDatabaseThatIsEmptiedWhileInUseIsNoticed() throws IOException {
    try (JournalRig rig = running()) {
      Files.write(live.resolve(DATABASE), new byte[0]);
      assertThat(rig.journal.flush()).isTrue();
      assertThat(rig.journal.vitals().problem()).contains("cut short");
      JournalRig.copyFiles(live, killed);
    }
    assertThat(restart(null)).isEqualTo(range(0, ALL));
  }

  @Test
  void flushSaysNoWhileTheFolderIsGoneAndNothingIsLostOnceItIsBack() throws IOException {
    try (JournalRig rig = running()) {
      Files.move(live, older.resolve("moved"));
      rig.readings(1);
      assertThat(rig.journal.flush()).isFalse();
      assertThat(rig.journal.vitals().problem()).contains("cannot write");
      Files.createDirectory(live);
      JournalRig.patiently().until(rig.journal::flush);
      JournalRig.copyFiles(live, killed);
    }
    assertThat(restart(null)).isEqualTo(range(0, ALL + 1));
  }

  @Test
  void aThreadThatDiesIsStartedAgainAndLosesNothing() {
    Threads threads = new Threads();
    AtomicInteger deathsLeft = new AtomicInteger();
    VirtualScheduler loop = new VirtualScheduler();
    Scheduler deadly =
        (Scheduler)
            Proxy.newProxyInstance(
                getClass().getClassLoader(),
                new Class<?>[] {Scheduler.class},
                (proxy, method, arguments) -> {
                  if (Thread.currentThread().getName().equals("dormouse-journal")
                      && deathsLeft.getAndDecrement() > 0) {
                    throw new OutOfMemoryError("for the test");
                  }
                  return method.invoke(loop, arguments);
                });
    try (Journal journal = Journal.open(live, Samples.settings(SETTINGS), deadly, threads)) {
      journal.cursor("sink", kind -> true, Duration.ZERO);
      deathsLeft.set(3);
      for (int value = 0; value < 3 * STORED; value++) {
        journal.append(Samples.reading(loop.now(), 1, value));
        if (value % 5000 == 4999) {
          loop.advance(Duration.ZERO);
          JournalRig.patiently().pollInSameThread().until(journal::flush);
        }
      }
      assertThat(threads.restarted()).containsExactly("journal");
      Thread.getAllStackTraces().keySet().stream()
          .filter(thread -> thread.getName().equals("dormouse-journal"))
          .forEach(Thread::interrupt);
      journal.append(Samples.reading(loop.now(), 1, 3 * STORED));
      JournalRig.patiently().pollInSameThread().until(journal::flush);
      JournalRig.copyFiles(live, killed);
    }
    assertThat(restart(null)).isEqualTo(range(0, 3 * STORED + 1));
  }
}
