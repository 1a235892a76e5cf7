package io.dormouse.gateway.watch;

import static io.dormouse.gateway.watch.Site.id;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.dormouse.analytics.energy.Forecast;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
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
    site.batteries.flush();

    assertThat(versions)
        .hasSizeBetween(8, 12)
        .doesNotContain(site.state("batteries").load().get("0003"));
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
