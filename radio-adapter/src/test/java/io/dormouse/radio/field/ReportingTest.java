package io.dormouse.radio.field;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.dormouse.analytics.model.Battery;
import io.dormouse.analytics.model.Neighbour;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.Reading;
import io.dormouse.analytics.model.Report;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ReportingTest {
  private final Bench bench = new Bench();

  @Test
  void aNodeSaysHelloThenItsSettingsThenReports() {
    Mote mote = bench.chain(2, NodeId::ofShort);
    mote.neighbours = List.of(new Neighbour(NodeId.ofShort(1), -71, NodeId.ofShort(7)));
    bench.run(61);

    assertThat(bench.heard.events)
        .containsSubsequence("hello 0002", "settings 0002", "report 0002");
    assertThat(bench.heard.capabilities).containsEntry(mote.id, Bench.CAPABILITIES);
    assertThat(bench.heard.settings)
        .containsEntry(mote.id, new VersionedSettings(0, Bench.DEFAULTS, Set.of()));
    Report report = bench.heard.lastReport(mote.id);
    assertThat(report.parent()).isEqualTo(NodeId.ofShort(1));
    assertThat(report.hops()).isEqualTo(2);
    assertThat(report.battery()).isEqualTo(new Battery(2.95, 0.9, 27e3));
    assertThat(report.schedules()).isEqualTo(mote.schedules);
    assertThat(report.neighbours()).isEqualTo(mote.neighbours);
    assertThat(bench.heard.lastReport(NodeId.ofShort(1)).rssiDbm()).isEqualTo(-60);
    assertThat(bench.framesDown).isEmpty();
  }

  @Test
  void aReadingsAgeIncludesEveryQueueOnItsWay() {
    Mote far = bench.chain(5, NodeId::ofShort);
    far.agent.read(List.of(new Reading.Value("smoke", 1)), true);
    bench.run(2);

    assertThat(bench.heard.readings(far.id))
        .containsExactly(
            new Reading(
                List.of(new Reading.Value("smoke", 1)), Bench.HOP.multipliedBy(5), true, 0));
  }

  @Test
  void aSteadyNodeSendsNoFrameButItsReadings() {
    Mote mote = bench.add("002a");
    bench.clock.every(Duration.ofMinutes(5), () -> mote.read(21.37));
    bench.run(3600);
    int controlFrames = mote.controlFrames;
    int reports = bench.heard.reports(mote.id).size();
    bench.run(86_400);

    assertThat(mote.controlFrames).isEqualTo(controlFrames).isLessThanOrEqualTo(5);
    assertThat(bench.heard.reports(mote.id).size() - reports).isBetween(45, 90);
  }

  @Test
  void aSilentNodeReportsEverMoreRarelyAndKeepsItsWord() {
    Mote mote = bench.add("002a");
    bench.run(6 * 3600);

    List<Report> reports = bench.heard.reports(mote.id);
    assertThat(reports.stream().map(report -> report.nextWithin().toMinutes()))
        .startsWith(1L, 4L, 16L, 32L, 32L);
    for (int i = 1; i < reports.size(); i++) {
      assertThat(reports.get(i).activity().interval()).isEqualTo(reports.get(i - 1).nextWithin());
    }
  }

  @Test
  void aBurstOrAFallingBatteryIsReportedWithinAPeriod() {
    Mote mote = bench.add("002a");
    bench.run(7200);
    mote.volts = 2.7;
    bench.run(61);
    assertThat(bench.heard.lastReport(mote.id).battery().volts()).isEqualTo(2.7);

    bench.run(7200);
    bench.clock.every(Duration.ofSeconds(2), () -> mote.read(1));
    bench.run(75);
    assertThat(bench.heard.lastReport(mote.id).activity().packetsSent()).isGreaterThan(4);
  }

  @Test
  void aLastingBacklogIsNewsOnlyAtItsStartAndEnd() {
    Mote mote = bench.add("002a");
    bench.run(7200);
    List<Report> reports = bench.heard.reports(mote.id);
    reports.clear();
    mote.queueSamples = List.of(1, 3, 5, 7, 9);
    bench.run(60);
    assertThat(reports).hasSize(1);
    bench.run(3600);
    assertThat(reports).hasSize(5);
    mote.queueSamples = List.of(0, 0, 0, 0, 0);
    bench.run(60);

    assertThat(reports).hasSize(6);
  }

  @Test
  void aNewParentOrScheduleIsReportedWithinAQuarterPeriod() {
    Mote relay = bench.add("0001");
    Mote mote = bench.add("0002");
    bench.run(7200);
    mote.parent = relay;
    mote.schedules = List.of(NodeId.ofShort(9));
    mote.agent.changed();
    bench.run(16);

    assertThat(bench.heard.lastReport(mote.id).parent()).isEqualTo(relay.id);
    assertThat(bench.heard.lastReport(mote.id).schedules()).isEqualTo(mote.schedules);
  }

  @Test
  void aLongNeighbourListTravelsOnceAndJoinsEveryReport() {
    Mote mote = bench.add("0013a20040a1b2c3");
    mote.neighbours = crowd(-70);
    bench.run(3600);
    int frames = mote.controlFrames;
    int reports = bench.heard.reports(mote.id).size();
    mote.neighbours = crowd(-73);
    bench.run(6 * 3600);

    assertThat(mote.controlFrames - frames)
        .isEqualTo(bench.heard.reports(mote.id).size() - reports);
    assertThat(bench.heard.reports(mote.id))
        .allSatisfy(report -> assertThat(report.neighbours()).isEqualTo(crowd(-70)));
  }

  @Test
  void aReportWaitsForTheNeighbourhoodThatWasLost() {
    Mote mote = bench.add("002a");
    bench.run(7200);
    mote.neighbours = crowd(-70);
    mote.schedules = List.of(NodeId.ofShort(9));
    int[] frames = {0};
    bench.losesUp = frame -> frame.length > 0 && frames[0]++ == 1;
    bench.heard.reports(mote.id).clear();
    bench.run(100);

    assertThat(bench.framesDown).hasSize(1);
    assertThat(bench.heard.reports(mote.id).get(0).neighbours()).isEqualTo(crowd(-70));
  }

  @Test
  void gapsInTheSequenceAreCountedAndALateReadingFillsOne() {
    Mote mote = bench.add("002a");
    bench.run(7200);
    List<byte[]> delayed = new ArrayList<>();
    mote.read(0);
    bench.run(1);
    bench.losesUp = frame -> frame.length > 0 && delayed.add(frame);
    mote.read(1);
    mote.read(2);
    bench.run(1);
    bench.losesUp = frame -> false;
    mote.read(3);
    bench.run(30);
    bench.gateway.receive(mote.id, null, delayed.get(0));

    assertThat(bench.heard.readings(mote.id).stream().map(Reading::missedBefore))
        .containsExactly(0, 2, -1);
    assertThat(bench.heard.rejections).isEmpty();
  }

  @Test
  void aReadingFromBeforeARebootStillCounts() {
    Mote mote = bench.add("002a");
    bench.run(120);
    List<byte[]> delayed = new ArrayList<>();
    bench.losesUp = frame -> frame.length > 0 && delayed.add(frame);
    mote.read(5);
    bench.run(1);
    bench.losesUp = frame -> false;
    mote.reboot();
    bench.run(120);
    bench.gateway.receive(mote.id, null, delayed.get(0));

    assertThat(bench.heard.events).filteredOn("hello 002a"::equals).hasSize(2);
    assertThat(bench.heard.readings(mote.id)).hasSize(1);
  }

  @Test
  void aLostHelloIsAskedFor() {
    Mote mote = bench.chain(3, NodeId::ofShort);
    bench.losesUp = frame -> true;
    bench.run(62);
    bench.losesUp = frame -> false;
    bench.run(120);

    assertThat(bench.heard.capabilities).containsKey(mote.id);
    assertThat(bench.heard.settings).containsKey(mote.id);
  }

  @Test
  void aReadingThatNoFrameCanCarryIsRefusedByName() {
    NodeAgent agent = bench.add("002a").agent;
    Reading.Value wordy = new Reading.Value("a_rather_long_name", 1);

    assertThatThrownBy(() -> agent.read(Collections.nCopies(4, wordy), false))
        .hasMessageContaining("does not fit");
    assertThatThrownBy(() -> agent.read(List.of(new Reading.Value("a,b", 1)), false))
        .hasMessageContaining("a,b");
    assertThatThrownBy(() -> agent.read(List.of(new Reading.Value("a", Double.NaN)), false))
        .hasMessageContaining("NaN");
  }

  private static List<Neighbour> crowd(int rssiDbm) {
    return IntStream.rangeClosed(1, 20)
        .mapToObj(i -> new Neighbour(NodeId.ofExtended(i), rssiDbm, NodeId.ofExtended(100 + i)))
        .toList();
  }
}
