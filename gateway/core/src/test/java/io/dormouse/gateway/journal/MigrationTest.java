package io.dormouse.gateway.journal;

import static io.dormouse.gateway.journal.JournalRig.drain;
import static io.dormouse.gateway.journal.JournalRig.range;
import static io.dormouse.gateway.journal.JournalRig.values;
import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.radio.time.VirtualScheduler;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Opens what release 3d8d44b left when it was stopped dead: 4,000 readings a second apart, the
 * first 1,500 stamped in 1970, of which the sink "quick" has 3,000. Some are filed, some in the log
 * and three in the small commits. The state is spread over its table, its log and those commits.
 */
class MigrationTest {
  private static final Instant START = Instant.parse("2026-03-01T12:00:00Z");
  private static final Map<String, String> STATE =
      Map.of("folded", "1", "logged", "2", "changed", "3", "recent", "3", "long", "x".repeat(5000));

  @TempDir Path folder;

  @BeforeEach
  void unpack() throws IOException {
    try (ZipInputStream zip = new ZipInputStream(getClass().getResourceAsStream("version-1.zip"))) {
      for (ZipEntry file; (file = zip.getNextEntry()) != null; ) {
        Files.copy(zip, folder.resolve(file.getName()));
      }
    }
  }

  private static JournalRig open(Path folder) {
    return new JournalRig(folder, "max-size: 2MB", new VirtualScheduler(START.plusSeconds(4000)));
  }

  private static void assertWhole(JournalRig rig) {
    List<Entry> history = rig.history();
    assertThat(values(history)).isEqualTo(range(0, 4000));
    assertThat(history.stream().map(Entry::time).toList())
        .isEqualTo(range(0, 4000).stream().map(START::plusSeconds).toList());
    assertThat(rig.journal.state("desired").load()).isEqualTo(STATE);
    assertThat(values(drain(rig.cursor("quick")))).isEqualTo(range(3000, 4000));
    List<Entry> backlog = drain(rig.cursor("away"));
    assertThat(backlog.get(0).fields()).containsEntry("message", "low");
    assertThat(values(backlog)).isEqualTo(range(0, 4000));
  }

  @Test
  void everythingIsKeptAndTheJournalGoesOn() {
    open(folder).close();
    try (JournalRig rig = open(folder)) {
      assertWhole(rig);
      rig.appended = 4000;
      rig.readings(3000, Duration.ofSeconds(1));
      rig.tidy();
      assertThat(values(rig.history())).isEqualTo(range(0, 7000));
      assertThat(rig.journal.vitals().problem()).isNull();
    }
  }

  @Test
  void aStopRightAfterTheMigrationLosesNothingAndRaisesNoAlarm() {
    try (Sql sql = Sql.writing(folder.resolve("journal.db"))) {
      Migrations.migrate(sql, SmallCommitFile.read(folder.resolve("journal.db")));
    }
    try (JournalRig rig = open(folder)) {
      assertWhole(rig);
      assertThat(rig.journal.vitals().problem()).isNull();
    }
  }

  @Test
  void aDamagedJournalOfTheReleaseIsSalvaged() throws IOException {
    Path file = folder.resolve("journal.db");
    try (Sql sql = Sql.writing(file)) {
      sql.run("PRAGMA wal_checkpoint(TRUNCATE)");
    }
    JournalRig.overwrite(file, 0, new byte[Database.PAGE_BYTES]);
    try (JournalRig rig = open(folder)) {
      assertWhole(rig);
      assertThat(rig.journal.vitals().problem()).contains("journal.db.corrupt-1");
    }
  }

  @Test
  void aBackupOfItIsWhole(@TempDir Path restored) throws IOException {
    Backup.write(folder, restored.resolve("journal.db"));
    try (JournalRig rig = open(restored)) {
      assertWhole(rig);
      assertThat(rig.journal.vitals().problem()).isNull();
    }
  }
}
