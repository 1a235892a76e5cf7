package io.dormouse.gateway.watch;

import static io.dormouse.gateway.watch.Site.id;
import static io.dormouse.gateway.watch.Site.report;
import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.analytics.alert.Alert;
import io.dormouse.analytics.alert.Vitals;
import io.dormouse.analytics.model.Battery;
import io.dormouse.config.schema.Schema;
import io.dormouse.config.settings.AlertSettings;
import io.dormouse.gateway.journal.Entry;
import java.time.Duration;
import java.util.Map;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;

class AlertDeskTest {
  private final Site site = new Site();

  private void thresholds(int node, String yaml) {
    site.thresholds.put(id(node), Schema.of(AlertSettings.class).parse(yaml).toThresholds());
  }

  @Nested
  class Batteries {
    @BeforeEach
    void inVolts() {
      thresholds(1, "{battery-low: 2.4V}");
    }

    @Test
    void twoLowReportsFireAndTwoGoodOnesResolve() {
      site.hearVolts(1, 3.0, 2.3, 2.3);
      Entry entry = site.entries.get(0);
      assertThat(entry.urgent()).isTrue();
      assertThat(entry.node()).isEqualTo(id(1));
      assertThat(entry.tags()).containsEntry("kind", "battery-low");
      assertThat(entry.fields()).containsEntry("message", "battery at 2.3 V, below 2.4 V");

      site.hearVolts(1, 2.2, 2.1, 2.55, 2.55);
      assertThat(site.published())
          .containsExactly("battery-low.0001 firing", "battery-low.0001 resolved");
    }

    @Test
    void aGlitchFiresNothing() {
      site.hearVolts(1, 3.0, 1.9, 3.0, 1.9, 3.0);

      assertThat(site.published()).isEmpty();
    }

    @Test
    void aVoltageThatSwingsAboutTheThresholdWithTheDayFiresOnce() {
      thresholds(1, "{battery-low: 2.4V, mute: [days-left]}");

      site.run(
          4 * 1440, minute -> site.hearVolts(1, 2.45 + 0.12 * Math.sin(minute * Math.PI / 720)));

      assertThat(site.published()).containsExactly("battery-low.0001 firing");
    }

    @Test
    void aLooseContactIsHeldAtItsThirdFiring() {
      for (int i = 0; i < 20; i++) {
        site.hearVolts(1, 2.0, 2.0, 3.0, 3.0);
      }
      assertThat(site.published()).hasSize(5).endsWith("battery-low.0001 firing");

      site.run(6 * 60 + 2, minute -> site.hearVolts(1, 3.0));
      assertThat(site.published()).hasSize(6).endsWith("battery-low.0001 resolved");
    }

    @Test
    void eachNodeHasItsOwnThresholdsInPercentToo() {
      thresholds(2, "{battery-low: 50%}");
      thresholds(4, "{mute: [battery-low]}");

      site.run(
          3,
          minute -> {
            site.hearGauge(2, 0.4);
            site.hearGauge(3, 0.4);
            site.hearGauge(4, 0.04);
            site.hearVolts(5, 2.3);
          });

      assertThat(site.published())
          .containsExactly(
              "battery-low.0002 firing", "battery-critical.0004 firing", "battery-low.0005 firing");
    }

    @Test
    void aRestartRepeatsNothingAndKeepsTheAcknowledgement() {
      site.hearVolts(1, 2.3, 2.3);
      assertThat(site.desk.acknowledge("battery-low.0001", "ada")).isTrue();
      assertThat(site.desk.acknowledge("battery-low.0002", "ada")).isFalse();

      site.restartAfter(Duration.ofHours(1));
      site.run(5, minute -> site.hearVolts(1, 2.3));
      assertThat(site.desk.active()).extracting(Alert::acknowledgedBy).containsExactly("ada");

      site.hearVolts(1, 3.0, 3.0);
      assertThat(site.published())
          .containsExactly("battery-low.0001 firing", "battery-low.0001 resolved");
    }

    @Test
    void forgettingANodeResolvesItsAlerts() {
      site.hearVolts(1, 2.3, 2.3);

      site.desk.forget(id(1));
      site.restartAfter(Duration.ZERO);

      assertThat(site.desk.active()).isEmpty();
      assertThat(site.published()).endsWith("battery-low.0001 resolved");
    }

    @Test
    void aSuddenDrainWarnsOfItselfAndOfTheDaysLeftUntilTheBatteryIsChanged() {
      site.run(1440, minute -> site.hearGauge(2, 0.9 - 1e-6 * minute));
      assertThat(site.published()).isEmpty();

      site.run(600, minute -> site.hearGauge(2, 0.8985 - 4e-4 * minute));
      assertThat(site.published())
          .containsExactlyInAnyOrder("abnormal-drain.0002 firing", "days-left.0002 firing");

      site.run(20, minute -> site.hearGauge(2, 1));
      assertThat(site.desk.active()).isEmpty();
    }
  }

  @Nested
  class Silence {
    @BeforeEach
    void aField() {
      site.run(2, minute -> site.hearAll(200));
    }

    @Test
    void aLongerLimitBringsNoNodeBack() {
      site.run(10, minute -> site.hearAll(199));
      thresholds(200, "{missed-reports: 60}");
      site.run(5, minute -> site.hearAll(199));

      assertThat(site.published()).containsExactly("node-silent.00c8 firing");
    }

    @Test
    void smallCorrectionsOfTheClockHideNoSilence() {
      site.run(
          10,
          minute -> {
            site.scheduler.stepWallClock(Duration.ofSeconds(3));
            site.hearAll(199);
          });

      assertThat(site.published()).containsExactly("node-silent.00c8 firing");
    }

    @Test
    void aNodeIsJudgedByItsOwnSchedule() {
      thresholds(199, "{missed-reports: 30}");

      site.run(3, minute -> site.hearAll(198));
      assertThat(site.published()).isEmpty();
      site.run(10, minute -> site.hearAll(198));
      site.run(1, minute -> site.hearAll(200));

      assertThat(site.published())
          .containsExactly("node-silent.00c8 firing", "node-silent.00c8 resolved");
    }

    @Test
    void anUnpluggedRadioIsOneAlert() {
      site.vitals =
          new Vitals(Map.of(Site.RADIO, "no such port"), Map.of(), 0, null, Map.of(), Map.of());
      site.runSilent(60);
      site.vitals = Vitals.HEALTHY;
      site.runSilent(1);
      site.run(10, minute -> site.hearAll(200));

      assertThat(site.published())
          .containsExactly("radio-down.main firing", "radio-down.main resolved");
    }

    @Test
    void aRadioThatHearsNobodyIsOneAlert() {
      site.runSilent(60);
      site.run(2, minute -> site.hearAll(120));
      site.run(10, minute -> site.hearAll(200));

      assertThat(site.published())
          .containsExactly("field-silent.main firing", "field-silent.main resolved");
    }

    @Test
    void aDeadRelayStandsForTheNodesBehindIt() {
      site.hear(200, report(Battery.UNKNOWN, 199, 3));
      site.hear(199, report(Battery.UNKNOWN, 198, 2));

      site.run(20, minute -> site.hearAll(197));

      assertThat(site.published()).containsExactly("node-silent.00c6 firing");
    }

    @Test
    void timeThatTheGatewayWasOffOrSkippedIsNobodysFault() {
      site.run(10, minute -> site.hearAll(199));

      site.restartAfter(Duration.ofDays(2));
      site.runSilent(1);
      site.run(10, minute -> site.hearAll(199));
      site.scheduler.stepWallClock(Duration.ofDays(400));
      site.runSilent(1);
      site.run(10, minute -> site.hearAll(199));

      assertThat(site.published()).containsExactly("node-silent.00c8 firing");
    }
  }

  @Test
  void aWeakRelayIsReportedOnlyWhileOthersHaveNoWayAroundIt() {
    thresholds(1, "{battery-critical: 0%}");
    IntConsumer chain =
        minute -> {
          site.hear(1, report(new Battery(null, 0.1, null), 0, 1));
          site.hear(2, report(Battery.UNKNOWN, 1, 2));
          site.hear(3, report(Battery.UNKNOWN, 2, 3, 1));
        };

    site.run(15, chain);
    assertThat(site.published())
        .containsExactly("battery-low.0001 firing", "sole-relay.0001 firing");
    assertThat(site.desk.active().get(0).message()).contains("for 2 nodes");

    site.run(15, chain.andThen(minute -> site.hear(4, report(Battery.UNKNOWN, 0, 1, 3))));
    assertThat(site.published()).endsWith("sole-relay.0001 resolved");
  }

  @Test
  void aMissedTargetFiresButAStrayLossOrDelayDoesNot() {
    site.hearAll(3);

    site.run(
        400,
        minute -> {
          site.hearReading(1, Duration.ofSeconds(minute % 3 == 0 ? 50 : 1), 0);
          site.hearReading(2, Duration.ofSeconds(1), minute % 10 == 0 ? 1 : 0);
          site.hearReading(
              3, Duration.ofSeconds(minute % 25 == 0 ? 50 : 1), minute % 150 == 0 ? 1 : 0);
        });
    assertThat(site.published())
        .containsExactly("target-missed.0001 firing", "target-missed.0002 firing");

    site.run(
        50,
        minute -> IntStream.of(1, 2, 3).forEach(node -> site.hearReading(node, Duration.ZERO, 0)));
    assertThat(site.published()).hasSize(3).endsWith("target-missed.0001 resolved");
  }

  @Test
  void theGatewaysOwnTroublesFireOnceAndResolveOnce() {
    site.vitals = new Vitals(Map.of(), Map.of(), 100, null, Map.of(), Map.of());
    site.runSilent(1);
    assertThat(site.published()).isEmpty();

    site.vitals =
        new Vitals(
            Map.of(),
            Map.of("influx", Duration.ofHours(1), "mqtt", Duration.ofSeconds(3)),
            500,
            null,
            Map.of("7", "2 nodes have not confirmed"),
            Map.of(id(1), Duration.ofHours(2)));
    site.run(70, minute -> site.hearAll(1));
    site.vitals =
        new Vitals(Map.of(), Map.of("influx", Duration.ZERO), 500, null, Map.of(), Map.of());
    site.run(5, minute -> site.hearAll(1));

    assertThat(site.published())
        .containsExactlyInAnyOrderElementsOf(
            Stream.of(
                    "sink-behind.influx",
                    "journal-dropping.journal",
                    "rollout-stuck.7",
                    "command-unconfirmed.0001")
                .flatMap(id -> Stream.of(id + " firing", id + " resolved"))
                .toList());
  }

  @Test
  void aJournalThatCannotWriteSaysWhy() {
    site.vitals = new Vitals(Map.of(), Map.of(), 0, "the disk is read-only", Map.of(), Map.of());
    site.runSilent(2);
    assertThat(site.desk.active())
        .extracting(Alert::message)
        .containsExactly("the disk is read-only");

    site.vitals = Vitals.HEALTHY;
    site.runSilent(1);
    assertThat(site.published())
        .containsExactly("journal-fault.journal firing", "journal-fault.journal resolved");
  }
}
