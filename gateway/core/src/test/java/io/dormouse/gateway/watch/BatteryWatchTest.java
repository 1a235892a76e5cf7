package io.dormouse.gateway.watch;

import static io.dormouse.gateway.watch.Site.id;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.dormouse.analytics.energy.Forecast;
import io.dormouse.analytics.model.Activity;
import io.dormouse.analytics.model.Battery;
import io.dormouse.analytics.model.RadioTraits;
import io.dormouse.analytics.model.Report;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

class BatteryWatchTest {
  private final Site site = new Site();

  private void drain(int hours) {
    for (int hour = 0; hour < hours; hour++) {
      site.hearGauge(1, 1 - hour / 4800.0);
      site.hearGauge(2, 1 - hour / 2400.0);
      site.hearGauge(3, 1);
      site.scheduler.advance(Duration.ofHours(1));
    }
  }

  @Test
  void listsTheBatteriesThatHaveAForecastEarliestFirst() {
    drain(240);

    assertThat(site.batteries.changes())
        .extracting(BatteryChange::node)
        .containsExactly(id(2), id(1));
    assertThat(site.batteries.changes().get(0).forecast().days())
        .isCloseTo(90, withinPercentage(2));
    assertThat(site.batteries.forecast(id(3))).isInstanceOf(Forecast.Unknown.class);
  }

  @Test
  void remembersThroughACrashButNotANodeThatWasForgotten() {
    drain(240);
    site.batteries.forget(id(1));
    site.state("batteries").put("0009", "not base64");

    site.restartAfter(Duration.ZERO);

    assertThat(site.batteries.changes()).extracting(BatteryChange::node).containsExactly(id(2));
    assertThat(site.batteries.charge(id(2))).isCloseTo(0.9, withinPercentage(2));
  }

  @Test
  void writesASettledHistoryOnceADayAndAtTheStop() {
    drain(240);
    Set<String> versions = new HashSet<>();

    for (int minute = 0; minute < 10 * 1440; minute++) {
      site.hearGauge(3, 1);
      site.scheduler.advance(Duration.ofMinutes(1));
      versions.add(site.state("batteries").load().get("0003"));
    }
    site.batteries.flushSome();

    assertThat(versions)
        .hasSizeBetween(8, 12)
        .doesNotContain(site.state("batteries").load().get("0003"));
  }

  @Test
  void theForecastSkipsTheBootAndFollowsTheLoadAtOnce() {
    assertThat(afterListening(10_000)).isInstanceOf(Forecast.Unknown.class);
    assertThat(((Forecast.Estimate) afterListening(2000)).days())
        .isCloseTo(10, withinPercentage(1));
    assertThat(((Forecast.Estimate) afterListening(500)).days()).isCloseTo(40, withinPercentage(1));
  }

  /** A report on ten seconds, from a node whose battery would last two days of listening. */
  private Forecast afterListening(int millis) {
    Duration none = Duration.ZERO;
    Duration interval = Duration.ofSeconds(10);
    Activity activity =
        new Activity(
            interval, none, none, Duration.ofMillis(millis), none, List.of(), null, 0, 0, 0, 0);
    Report report =
        new Report(
            0,
            id(0),
            1,
            null,
            new Battery(null, 1.0, 8640.0),
            null,
            activity,
            List.of(),
            List.of(),
            null);
    site.scheduler.advance(interval);
    site.batteries.observe(
        id(1),
        site.scheduler.now(),
        report,
        new RadioTraits(none, none, none, none, none, 50, 50, 50, 0, -95, 8));
    return site.batteries.forecast(id(1));
  }

  @Test
  void savesALargeFleetInParts() {
    site.hearAll(700);

    assertThat(site.batteries.flushSome()).isTrue();
    assertThat(site.state("batteries").load()).hasSize(500);
    assertThat(site.batteries.flushSome()).isFalse();
    assertThat(site.state("batteries").load()).hasSize(700);
  }

  @Test
  void aClockStillIn1970GivesAChargeButNoHistory() {
    site.scheduler.stepWallClock(Duration.between(site.scheduler.now(), Instant.EPOCH));
    drain(240);

    assertThat(site.batteries.charge(id(2))).isCloseTo(0.9, withinPercentage(2));
    assertThat(site.batteries.changes()).isEmpty();
    assertThat(site.state("batteries").load()).isEmpty();
  }
}
