package io.dormouse.gateway.journal;

import static io.dormouse.gateway.journal.JournalRig.drain;
import static io.dormouse.gateway.journal.JournalRig.patiently;
import static io.dormouse.gateway.journal.JournalRig.range;
import static io.dormouse.gateway.journal.JournalRig.values;
import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.config.settings.JournalSettings;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SizeLimitTest {
  @TempDir Path folder;

  @Test
  void atTheLimitTheOldestTelemetryGoesFirstAndIsCounted() {
    try (JournalRig rig = new JournalRig(folder, "max-size: 2MB")) {
      Cursor away = rig.cursor("away");
      rig.journal.append(Samples.alert(rig.loop.now(), "the oldest of all"));
      rig.journal.state("desired").put("0001", "5 %");
      for (int i = 0; i < 30; i++) {
        rig.readings(4000);
        assertThat(rig.journal.vitals().bytes()).isLessThanOrEqualTo(rig.settings.maxSize());
      }
      rig.tidy();
      assertThat(rig.journal.vitals().problem()).contains("size limit");
      away.close();
      rig.reopen();
      // The last commit may call for more to be dropped, which must not happen during the reading.
      rig.tidy();

      List<Entry> kept = drain(rig.cursor("away"));
      int dropped = (int) rig.journal.vitals().dropped();
      assertThat(dropped).isBetween(1, 95_000);
      assertThat(kept.get(0).kind()).isEqualTo(Entry.Kind.ALERT);
      assertThat(values(kept)).isEqualTo(range(dropped, 120_000));
      assertThat(rig.journal.state("desired").load()).containsEntry("0001", "5 %");
    }
  }

  @Test
  void theProblemEndsOnceTheSinkIsBack() {
    try (JournalRig rig = new JournalRig(folder, "max-size: 1MB")) {
      Cursor cursor = rig.cursor("sink");
      rig.readings(40_000);
      rig.tidy();
      assertThat(rig.journal.vitals().problem()).contains("size limit");

      drain(cursor);
      rig.journal.flush();

      patiently().until(() -> rig.journal.vitals().problem() == null);
    }
  }

  @Test
  void withEverySinkKeepingUpOnlyHistoryIsGivenUp() {
    try (JournalRig rig = new JournalRig(folder, "max-size: 1MB")) {
      Cursor cursor = rig.cursor("sink");
      int received = 0;
      for (int i = 0; i < 60; i++) {
        rig.readings(1000);
        received += drain(cursor).size();
      }

      assertThat(received).isEqualTo(60_000);
      assertThat(rig.journal.vitals().dropped()).isZero();
      assertThat(rig.journal.vitals().problem()).isNull();
      assertThat(rig.journal.vitals().bytes()).isLessThanOrEqualTo(rig.settings.maxSize());
    }
  }

  @Test
  void theOutageLeftIsHowLongItTakesUntilSomethingIsDropped() {
    try (JournalRig rig = new JournalRig(folder, "max-size: 2MB")) {
      rig.cursor("away");
      rig.readings(5000, Duration.ofSeconds(1));
      // A fresh start has taken stock of the whole file, whatever the writer's pace was.
      rig.reopen();
      rig.readings(600, Duration.ofSeconds(1));
      rig.journal.flush();
      Duration promised = rig.journal.vitals().outageLeft();
      Duration start = rig.loop.uptime();

      while (rig.journal.vitals().dropped() == 0) {
        rig.readings(200, Duration.ofSeconds(1));
        rig.journal.flush();
      }

      assertThat(rig.loop.uptime().minus(start))
          .isBetween(promised.multipliedBy(9).dividedBy(10), promised.multipliedBy(3).dividedBy(2));
    }
  }

  @Test
  void nothingIsKeptForASinkThatWasForgotten() {
    try (JournalRig rig = new JournalRig(folder, "max-size: 1MB")) {
      rig.cursor("gone").close();
      rig.journal.forgetCursors("gone"::equals);
      rig.reopen();
      rig.readings(40_000);
      rig.tidy();
      assertThat(rig.journal.vitals().dropped()).isZero();
    }
  }

  @Test
  void loweringTheLimitShrinksTheFile() {
    try (JournalRig rig = new JournalRig(folder, "max-size: 8MB")) {
      rig.readings(100_000);
      JournalSettings smaller = Samples.settings("max-size: 1MB");
      rig.journal.update(smaller);

      patiently()
          .pollInSameThread()
          .until(
              () -> {
                rig.readings(100);
                rig.journal.flush();
                return rig.journal.vitals().bytes() <= smaller.maxSize();
              });
    }
  }
}
