package io.dormouse.gateway.journal;

import static io.dormouse.gateway.journal.JournalRig.drain;
import static java.util.Objects.requireNonNull;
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
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ClockStepTest {
  private static final Instant TRUE_START = Instant.parse("2026-03-01T12:00:00Z");
  private static final Duration STEP = Duration.between(Instant.EPOCH, TRUE_START);
  private static final Duration SECOND = Duration.ofSeconds(1);

  @TempDir Path folder;

  private JournalRig bootedAt(Instant wall) {
    return new JournalRig(folder, "max-size: 4MB", new VirtualScheduler(wall));
  }

  /** A correction reaches the sinks only once it is on disk. */
  private static List<Entry> drainFlushed(JournalRig rig, Cursor cursor) {
    assertThat(rig.journal.flush()).isTrue();
    return drain(cursor);
  }

  private static void assertASecondApartFrom(Instant start, int count, List<Entry> entries) {
    assertApartFrom(start, SECOND, count, entries);
  }

  private static void assertApartFrom(
      Instant start, Duration apart, int count, List<Entry> entries) {
    assertThat(entries.stream().map(entry -> entry.time().truncatedTo(ChronoUnit.MILLIS)).toList())
        .isEqualTo(
            IntStream.range(0, count).mapToObj(i -> start.plus(apart.multipliedBy(i))).toList());
  }

  @Test
  void samplesFrom1970AreHeldBackAndThenGetTheirTrueTimes() {
    try (JournalRig rig = bootedAt(Instant.EPOCH)) {
      Cursor cursor = rig.cursor("sink");
      rig.readings(8000, SECOND);
      assertThat(drainFlushed(rig, cursor)).isEmpty();
      assertThat(rig.journal.vitals().waitingForClock()).isTrue();

      rig.loop.stepWallClock(STEP);
      rig.readings(4000, SECOND);
      rig.reopen();

      assertASecondApartFrom(TRUE_START, 12_000, drainFlushed(rig, rig.cursor("sink")));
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

      assertASecondApartFrom(TRUE_START, 3, drainFlushed(rig, cursor));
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

      assertASecondApartFrom(TRUE_START, 40, drainFlushed(rig, rig.cursor("sink")));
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

      assertASecondApartFrom(TRUE_START, 30, drainFlushed(rig, rig.cursor("sink")));
    }
  }

  @ParameterizedTest
  @CsvSource({"30, 1", "30, 2000", "-30, 1", "-30, 2000"})
  void aStepAndItsUndoingLeaveEveryEntryAtItsTrueTime(int days, int minutesApart) {
    Duration apart = Duration.ofMinutes(minutesApart).dividedBy(10);
    try (JournalRig rig = bootedAt(TRUE_START)) {
      rig.cursor("sink");
      for (int step : new int[] {0, days, -days}) {
        rig.loop.stepWallClock(Duration.ofDays(step));
        rig.readings(10, apart);
      }
      assertApartFrom(TRUE_START, apart, 30, drainFlushed(rig, rig.cursor("sink")));
    }
  }

  @Test
  void aStepAwayFromAClockThatWasSetAndHasStoodMovesNothing() {
    Duration apart = Duration.ofHours(2);
    try (JournalRig rig = bootedAt(Instant.EPOCH)) {
      rig.cursor("sink");
      rig.loop.stepWallClock(STEP);
      rig.readings(10, apart);
      rig.loop.stepWallClock(Duration.ofDays(30));
      rig.loop.advance(SECOND);
      rig.reopen();
      assertApartFrom(TRUE_START, apart, 10, drainFlushed(rig, rig.cursor("sink")));
    }
  }

  @Test
  void aStepIsUndoneByALaterRunToo() {
    try (JournalRig rig = bootedAt(TRUE_START)) {
      rig.cursor("sink");
      rig.readings(10, SECOND);
      rig.loop.stepWallClock(Duration.ofDays(30));
      rig.readings(10, SECOND);
      rig.reopenAt(rig.loop.now());
      rig.readings(10, SECOND);
      rig.loop.stepWallClock(Duration.ofDays(-30));
      rig.readings(10, SECOND);
      assertASecondApartFrom(TRUE_START, 40, drainFlushed(rig, rig.cursor("sink")));
    }
  }

  @Test
  void aClockThatStartsDaysBehindIsWaitedForAndItsEntriesCorrected() {
    try (JournalRig rig = bootedAt(TRUE_START)) {
      rig.cursor("sink");
      rig.readings(10, SECOND);
      rig.reopenAt(TRUE_START.plusSeconds(10).minus(Duration.ofDays(5)));
      rig.readings(10, SECOND);
      Cursor cursor = rig.cursor("sink");
      List<Entry> entries = new ArrayList<>(drainFlushed(rig, cursor));
      assertThat(entries).hasSize(10);

      rig.loop.stepWallClock(Duration.ofDays(5));
      rig.readings(10, SECOND);
      entries.addAll(drainFlushed(rig, cursor));
      assertASecondApartFrom(TRUE_START, 30, entries);
    }
  }

  @Test
  void aClockThatStaysBehindIsBelievedAfterAnHour() {
    try (JournalRig rig = bootedAt(TRUE_START.plus(Duration.ofDays(900)))) {
      rig.readings(1, SECOND);
      rig.reopenAt(TRUE_START);
      Cursor cursor = rig.cursor("sink");
      rig.readings(59, Duration.ofMinutes(1));
      assertThat(drainFlushed(rig, cursor)).isEmpty();
      rig.readings(2, Duration.ofMinutes(1));
      assertApartFrom(TRUE_START, Duration.ofMinutes(1), 61, drainFlushed(rig, cursor));
    }
  }

  @Test
  void aBoardThatIsSetAfterEachPowerCutKeepsItsEarlierRunsInPlace() {
    try (JournalRig rig = bootedAt(TRUE_START.minus(Duration.ofHours(8)))) {
      rig.cursor("sink");
      rig.readings(10, SECOND);
      rig.loop.stepWallClock(Duration.ofHours(8));
      rig.readings(10, SECOND);
      rig.reopenAt(rig.loop.now().minusSeconds(600));
      rig.readings(10, SECOND);
      rig.loop.stepWallClock(Duration.ofSeconds(600));
      rig.readings(10, SECOND);
      assertASecondApartFrom(TRUE_START, 40, drainFlushed(rig, rig.cursor("sink")));
    }
  }

  @Test
  void aStartThatFallsIntoARealDowntimeMovesNoEarlierRun() {
    try (JournalRig rig = bootedAt(TRUE_START.minus(Duration.ofDays(7)))) {
      rig.reopenAt(TRUE_START);
      rig.cursor("sink");
      rig.readings(10, SECOND);
      rig.reopenAt(rig.loop.now().minus(Duration.ofDays(5)));
      rig.readings(10, SECOND);
      assertASecondApartFrom(TRUE_START, 10, drainFlushed(rig, rig.cursor("sink")));
    }
  }

  @Test
  void aStepToBeforeThePreviousRunIsDistrustedAndTakenBackByTheNextStart() {
    try (JournalRig rig = bootedAt(TRUE_START.minusSeconds(5))) {
      rig.reopenAt(TRUE_START);
      rig.cursor("sink");
      rig.readings(10, SECOND);
      rig.loop.stepWallClock(Duration.ofDays(-30));
      rig.readings(10, SECOND);
      assertThat(rig.journal.vitals().waitingForClock()).isTrue();
      rig.reopenAt(TRUE_START.plusSeconds(20));
      rig.readings(10, SECOND);
      assertASecondApartFrom(TRUE_START, 30, drainFlushed(rig, rig.cursor("sink")));
    }
  }

  @Test
  void aRunThatWasYearsAheadIsPlacedJustBeforeTheNext() {
    try (JournalRig rig = bootedAt(TRUE_START)) {
      rig.cursor("sink");
      rig.readings(10, SECOND);
      rig.reopenAt(TRUE_START.plus(Duration.ofDays(2000)));
      rig.readings(10, SECOND);
      rig.journal.clock(rig.loop).now();
      rig.reopenAt(TRUE_START.plusSeconds(20));
      rig.readings(10, SECOND);
      assertASecondApartFrom(TRUE_START, 30, drainFlushed(rig, rig.cursor("sink")));
    }
  }

  @Test
  void onlyTimeThatTheGatewaySawPassCountsTowardsAnAge() {
    Duration day = Duration.ofDays(1);
    try (JournalRig rig = bootedAt(TRUE_START)) {
      rig.readings(3, day);
      rig.journal.clock(rig.loop).now();
      rig.reopenAt(TRUE_START.plus(Duration.ofDays(2000)));
      rig.readings(2, day);
      rig.loop.stepWallClock(Duration.ofDays(900));
      assertThat(rig.journal.clock(rig.loop).provenAge(TRUE_START)).isEqualTo(Duration.ofDays(5));
      rig.readings(1, day);
      assertThat(rig.journal.clock(rig.loop).provenAge(TRUE_START)).isEqualTo(Duration.ofDays(6));
    }
  }

  @Test
  void anEntryThatASinkWasHandedComesAgainWithTheSameTime() {
    try (JournalRig rig = bootedAt(TRUE_START)) {
      Cursor cursor = rig.cursor("a sink=1");
      rig.cursor("away");
      rig.readings(10, SECOND);
      List<Entry> sent = requireNonNull(cursor.next(4)).entries();

      rig.loop.stepWallClock(Duration.ofDays(5));
      rig.readings(1, SECOND);
      rig.reopen();

      Instant corrected = TRUE_START.plus(Duration.ofDays(5));
      List<Entry> again = drainFlushed(rig, rig.cursor("a sink=1"));
      assertThat(again.subList(0, 4)).isEqualTo(sent);
      assertASecondApartFrom(corrected.plusSeconds(4), 7, again.subList(4, again.size()));
      assertASecondApartFrom(corrected, 11, drainFlushed(rig, rig.cursor("away")));
    }
  }

  @Test
  void aSinkForLiveUseStopsWaitingForAClockThatIsNeverSet() {
    try (JournalRig rig = bootedAt(Instant.EPOCH)) {
      Cursor cursor = rig.journal.cursor("live", kind -> true, Duration.ofMinutes(10));
      rig.readings(599, SECOND);
      assertThat(drainFlushed(rig, cursor)).isEmpty();

      rig.readings(1, SECOND);
      assertThat(drainFlushed(rig, cursor)).hasSize(600);
    }
  }
}
