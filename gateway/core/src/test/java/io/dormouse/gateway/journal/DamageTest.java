package io.dormouse.gateway.journal;

import static io.dormouse.gateway.journal.JournalRig.drain;
import static io.dormouse.gateway.journal.JournalRig.range;
import static io.dormouse.gateway.journal.JournalRig.values;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.dormouse.config.BadInputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DamageTest {
  @TempDir Path folder;

  private JournalRig rig() {
    return new JournalRig(folder, "max-size: 64MB");
  }

  private Path journalWithBacklog() {
    try (JournalRig rig = rig()) {
      rig.cursor("sink");
      rig.journal.state("desired").put("0001", "5 %");
      rig.readings(20_000);
      return rig.file();
    }
  }

  @Test
  void aFileThatIsNoDatabaseIsKeptAsideAndSoIsTheNext() throws IOException {
    for (int n = 1; n <= 2; n++) {
      Files.writeString(folder.resolve("journal.db"), ("rubbish " + n).repeat(500));
      try (JournalRig rig = rig()) {
        Cursor cursor = rig.cursor("sink");
        rig.readings(3);

        assertThat(rig.journal.flush()).isTrue();
        assertThat(drain(cursor)).hasSize(3);
        assertThat(rig.journal.vitals().problem()).contains("journal.db.corrupt-" + n);
      }
    }
    assertThat(folder.resolve("journal.db.corrupt-1")).hasContent("rubbish 1".repeat(500));
  }

  @ParameterizedTest
  @ValueSource(strings = {"adc1", "5 %"})
  void oneFlippedBitIsFoundThoughNobodyReadsItsRow(String text) throws IOException {
    Path file = journalWithBacklog();
    JournalRig.overwrite(
        file,
        Files.readString(file, ISO_8859_1).lastIndexOf(text),
        new byte[] {(byte) (text.charAt(0) ^ 1)});
    try (JournalRig rig = rig()) {
      rig.tidy();
      assertThat(rig.journal.vitals().problem()).contains("checksum");
      assertThat(drain(rig.cursor("sink")))
          .hasSizeBetween(text.equals("adc1") ? 19_930 : 20_000, 20_000)
          .allMatch(entry -> entry.tags().equals(Map.of("channel", "adc1")));
      assertThat(rig.journal.state("desired").load())
          .isEqualTo(text.equals("5 %") ? Map.of() : Map.of("0001", "5 %"));
    }
  }

  @ParameterizedTest
  @ValueSource(chars = {'a', 'z'})
  void aRowWhoseMapIsGarbledHidesNoOtherFromTheStart(char garbage) throws IOException {
    try (JournalRig rig = rig()) {
      range(1000, 2000).forEach(node -> rig.journal.state("nodes").put("" + node, "5 %"));
    }
    Path file = folder.resolve("journal.db");
    byte[] sound = Files.readAllBytes(file);
    String text = new String(sound, ISO_8859_1);
    for (int node = 1400; node < 1520; node++) {
      byte[] damaged = sound.clone();
      for (int at = -1; (at = text.indexOf("nodes" + node, at + 1)) >= 0; ) {
        damaged[at] = (byte) garbage;
      }
      Files.write(file, damaged);
      try (Sql sql = Sql.writing(file)) {
        assertThatThrownBy(() -> new StateTable(sql).load("nodes"))
            .hasMessageContaining("checksum");
      }
    }
  }

  @Test
  void withBothCopiesOfTheNamesAndPlacesLostTheBacklogStillArrivesAndNoNameIsMistaken()
      throws IOException {
    Path file = journalWithBacklog();
    JournalRig.overwrite(
        file,
        Files.readString(file, ISO_8859_1).indexOf("journal.cursors")
            / Database.PAGE_BYTES
            * Database.PAGE_BYTES,
        new byte[Database.PAGE_BYTES]);
    Files.delete(folder.resolve("journal.db-recent"));
    try (JournalRig rig = rig()) {
      Cursor cursor = rig.cursor("sink");
      rig.journal.append(Samples.alert(rig.loop.now(), "new names"));
      rig.endTask();
      List<Entry> backlog = drain(cursor);
      assertThat(backlog).hasSize(20_001);
      assertThat(backlog.get(0).fields()).containsEntry("message", "new names");
      assertThat(backlog.get(1).fields()).containsOnlyKeys("unknown_1");
    }
  }

  @Test
  void aTruncatedFileGivesUpWhatIsLeftOfIt() throws IOException {
    Path file = journalWithBacklog();
    rig().close();
    byte[] content = Files.readAllBytes(file);
    byte[] half = Arrays.copyOf(content, content.length / 2);
    Files.write(file, half);

    try (JournalRig rig = rig()) {
      List<Integer> received = values(drain(rig.cursor("sink")));

      assertThat(received).hasSizeGreaterThan(5000).isEqualTo(range(0, received.size()));
      assertThat(rig.journal.state("desired").load()).containsEntry("0001", "5 %");
      assertThat(folder.resolve("journal.db.corrupt-1")).hasBinaryContent(half);
    }
  }

  @Test
  void aSalvageThatWasStoppedBetweenItsRenamesIsFinished() throws IOException {
    Files.move(journalWithBacklog(), folder.resolve("journal.db-salvaged"));
    try (JournalRig rig = rig()) {
      assertThat(drain(rig.cursor("sink"))).hasSize(20_000);
      assertThat(rig.journal.vitals().problem()).contains("salvage");
    }
  }

  @Test
  void aJournalFromANewerVersionIsRefusedUntouched() throws IOException {
    Path file = journalWithBacklog();
    try (Sql sql = Sql.writing(file)) {
      sql.run("PRAGMA user_version = " + (Migrations.VERSION + 1));
    }
    byte[] before = Files.readAllBytes(file);

    assertThatThrownBy(this::rig).hasMessageContaining("newer Dormouse");
    assertThat(file).hasBinaryContent(before);
  }

  @Test
  void aSecondJournalOnOneDirectoryIsRefusedUntilTheFirstCloses() {
    try (JournalRig first = rig()) {
      assertThatThrownBy(this::rig).hasMessageContaining("another gateway");
      assertThat(first.journal.flush()).isTrue();
    }
    assertThatCode(() -> rig().close()).doesNotThrowAnyException();
  }

  @Test
  void aBackupNeverReplacesAFile() {
    Path file = journalWithBacklog();

    assertThatThrownBy(() -> Backup.write(folder, file))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("exists already");
  }
}
