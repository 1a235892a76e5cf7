package io.dormouse.gateway.journal;

import static io.dormouse.gateway.journal.JournalRig.patiently;
import static io.dormouse.gateway.journal.JournalRig.values;
import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.gateway.journal.History.Query;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HistoryTest {
  private static final Query NODE_3 = Query.of(Entry.Kind.READING, NodeId.ofShort(3));

  @TempDir Path folder;

  @Test
  void queriesSeeFiledCommittedAndUncommittedEntriesAlike() {
    try (JournalRig rig = new JournalRig(folder, "max-size: 8MB")) {
      Instant start = rig.loop.now();
      rig.readings(20_000, Duration.ofSeconds(1));
      History history = rig.journal.history();

      assertThat(values(history.newest(NODE_3, 3))).containsExactly(19_983, 19_963, 19_943);
      assertThat(values(history.newest(Query.of(Entry.Kind.READING, null), 2)))
          .containsExactly(19_999, 19_998);
      assertThat(history.newest(NODE_3, 5000)).hasSize(1000);
      assertThat(history.newest(NODE_3.between(start.plusSeconds(3), start.plusSeconds(43)), 9))
          .extracting(Entry::time)
          .containsExactly(start.plusSeconds(23), start.plusSeconds(3));
      assertThat(history.newest(Query.of(Entry.Kind.ALERT, null), 9)).isEmpty();
    }
  }

  @Test
  void aSeriesKeepsTheExtremesOfEachStretch() {
    try (JournalRig rig = new JournalRig(folder, "max-size: 8MB")) {
      Instant start = rig.loop.now();
      rig.readings(10_000, Duration.ofSeconds(1));

      var series = rig.journal.history().series(NODE_3.between(start, rig.loop.now()), 2);

      assertThat(series)
          .isEqualTo(
              Map.of(
                  "adc1",
                  List.of(
                      new History.Point(start.plusSeconds(2493), 3, 2493, 4983),
                      new History.Point(start.plusSeconds(7493), 5003, 7493, 9983))));
    }
  }

  @Test
  void oldHistoryIsThinnedAndTheOldestDeletedButAnAbsentSinkMissesNothing() {
    try (JournalRig rig = new JournalRig(folder, "{max-size: 8MB, thin-after: 1d, keep-for: 3d}")) {
      Cursor away = rig.cursor("away");
      rig.readings(5 * 8640, Duration.ofSeconds(10));
      rig.reopen();
      IntFunction<Integer> samplesOfDayBefore =
          days -> {
            Instant from = rig.loop.now().minus(Duration.ofDays(days));
            return rig.journal
                .history()
                .newest(NODE_3.between(from, from.plus(Duration.ofHours(8))), 999)
                .size();
          };

      patiently()
          .untilAsserted(
              () -> {
                assertThat(samplesOfDayBefore.apply(5)).isZero();
                assertThat(samplesOfDayBefore.apply(3)).isBetween(32, 34);
                assertThat(samplesOfDayBefore.apply(1)).isEqualTo(144);
              });
      away.close();
      assertThat(JournalRig.drain(rig.cursor("away"))).hasSize(5 * 8640);
    }
  }
}
