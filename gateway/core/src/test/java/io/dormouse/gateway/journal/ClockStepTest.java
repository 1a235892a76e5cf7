package io.dormouse.gateway.journal;

import static io.dormouse.gateway.journal.JournalRig.drain;
import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.radio.time.VirtualScheduler;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ClockStepTest {
  private static final Instant TRUE_START = Instant.parse("2026-03-01T12:00:00Z");
  private static final Duration STEP = Duration.between(Instant.EPOCH, TRUE_START);
  private static final Duration SECOND = Duration.ofSeconds(1);

  @TempDir Path folder;

  private JournalRig bootedAt(Instant wall) {
    return new JournalRig(folder, "max-size: 4MB", new VirtualScheduler(wall));
  }

  private static void assertASecondApartFrom(Instant start, int count, List<Entry> entries) {
    assertThat(entries.stream().map(entry -> entry.time().truncatedTo(ChronoUnit.MILLIS)).toList())
        .isEqualTo(IntStream.range(0, count).mapToObj(start::plusSeconds).toList());
  }

  @Test
  void samplesFrom1970AreHeldBackAndThenGetTheirTrueTimes() {
    try (JournalRig rig = bootedAt(Instant.EPOCH)) {
      Cursor cursor = rig.cursor("sink");
      rig.readings(8000, SECOND);
      assertThat(drain(cursor)).isEmpty();
      assertThat(rig.journal.vitals().waitingForClock()).isTrue();

      rig.loop.stepWallClock(STEP);
      rig.readings(4000, SECOND);
      rig.reopen();

      assertASecondApartFrom(TRUE_START, 12_000, drain(rig.cursor("sink")));
      List<Entry> history =
          new ArrayList<>(
              rig.journal.history().newest(History.Query.of(Entry.Kind.READING, null), 20_000));
      Collections.reverse(history);
      assertASecondApartFrom(TRUE_START, 12_000, history);
    }
  }

  @Test
  void aStepIsNoticedWhileNothingIsRecorded() {
    try (JournalRig rig = bootedAt(Instant.EPOCH)) {
      Cursor cursor = rig.cursor("sink");
      rig.readings(3, SECOND);
      rig.loop.stepWallClock(STEP);
      rig.loop.advance(SECOND);

      assertASecondApartFrom(TRUE_START, 3, drain(cursor));
    }
  }

  @Test
  void twoStepsAddUpAndLeaveAnEarlierRunAlone() {
    try (JournalRig rig = bootedAt(TRUE_START)) {
      rig.cursor("sink");
      rig.readings(10, SECOND);
      rig.reopenAt(Instant.EPOCH);
      rig.readings(10, SECOND);
      rig.loop.stepWallClock(STEP.plusDays(3));
      rig.readings(10, SECOND);
      rig.loop.stepWallClock(Duration.ofDays(-3).plusSeconds(10));
      rig.readings(10, SECOND);

      assertASecondApartFrom(TRUE_START, 40, drain(rig.cursor("sink")));
    }
  }

  @Test
  void aRunThatNeverLearntTheTimeIsPlacedJustBeforeTheNext() {
    try (JournalRig rig = bootedAt(Instant.EPOCH)) {
      rig.cursor("sink");
      rig.readings(10, SECOND);
      rig.reopenAt(Instant.EPOCH);
      rig.readings(10, SECOND);
      rig.reopenAt(TRUE_START.plusSeconds(20));
      rig.readings(10, SECOND);

      assertASecondApartFrom(TRUE_START, 30, drain(rig.cursor("sink")));
    }
  }

  @Test
  void aSinkForLiveUseStopsWaitingForAClockThatIsNeverSet() {
    try (JournalRig rig = bootedAt(Instant.EPOCH)) {
      Cursor cursor = rig.journal.cursor("live", kind -> true, Duration.ofMinutes(10));
      rig.readings(599, SECOND);
      assertThat(drain(cursor)).isEmpty();

      rig.readings(1, SECOND);
      assertThat(drain(cursor)).hasSize(600);
    }
  }
}
