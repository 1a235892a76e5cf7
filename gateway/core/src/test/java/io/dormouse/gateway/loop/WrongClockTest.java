package io.dormouse.gateway.loop;

import static io.dormouse.gateway.loop.Bench.duty;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.dormouse.analytics.energy.Forecast;
import io.dormouse.analytics.model.Battery;
import io.dormouse.analytics.model.Node;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.model.Report;
import io.dormouse.gateway.json.Json;
import java.time.Duration;
import java.util.List;
import java.util.function.BiConsumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the loop keeps by the wall clock, when that is wrong. */
class WrongClockTest {
  private static final String YAML =
      "control: {policy: fixed, mode: apply, operator-hold: 1h, interval: 1min}";

  private final Bench bench = new Bench(YAML);
  private final NodeId node = bench.join(1);

  @ParameterizedTest
  @ValueSource(ints = {-30, 30})
  void anOperatorsHoldKeepsItsLengthAcrossAStep(int days) {
    bench.set(node, duty(5));
    bench.time.stepWallClock(Duration.ofDays(days));

    bench.pass(3500);
    assertThat(snapshot().pinned()).isEqualTo(duty(5));
    bench.pass(200);
    assertThat(snapshot().pinned()).isEqualTo(NodeSettings.NONE);
  }

  @Test
  void whatARunThatWasAheadStampedCountsFromTheNextStart() {
    bench.restartAfterJump(Duration.ofDays(2000), YAML);
    bench.report(node, 0, Duration.ZERO);
    bench.set(node, duty(5));

    bench.restartAfterJump(Duration.ofDays(-2000), YAML);
    bench.pass(3700);

    assertThat(snapshot().pinned()).isEqualTo(NodeSettings.NONE);
    assertThat(snapshot().lastHeard()).isBefore(bench.time.now().minusSeconds(3600));
  }

  @Test
  void aForecastIsTheSameAfterARunWithAWrongClock() {
    assertForecastsOutlive((site, jump) -> site.restartAfterJump(jump, YAML), -5, -400, 30, 2000);
  }

  @Test
  void aForecastIsTheSameAfterAStepAndItsUndoing() {
    assertForecastsOutlive((site, jump) -> site.time.stepWallClock(jump), -5, 5, 2000);
  }

  private Node snapshot() {
    return bench.loop.parts().snapshots().of(bench.node(node));
  }

  private void assertForecastsOutlive(BiConsumer<Bench, Duration> jump, int... sizesInDays) {
    double[] undisturbed = daysLeft(jump, 0);
    assertThat(undisturbed).containsExactly(new double[] {96, 95}, within(10.0));
    for (int days : sizesInDays) {
      assertThat(daysLeft(jump, days))
          .as("%d days", days)
          .containsExactly(undisturbed, within(0.5));
    }
  }

  /** Of a battery that lasts 100 days: a day after a jump on day 3, and a day after its undoing. */
  private double[] daysLeft(BiConsumer<Bench, Duration> jump, int days) {
    Bench site = new Bench(YAML);
    site.join(1);
    drain(site, 0, 72);
    jump.accept(site, Duration.ofDays(days));
    double first = drain(site, 72, 96);
    jump.accept(site, Duration.ofDays(-days));
    return new double[] {first, drain(site, 96, 120)};
  }

  private double drain(Bench site, int fromHour, int toHour) {
    for (int hour = fromHour; hour < toHour; hour++) {
      site.pass(3600);
      Battery battery = new Battery(null, 1 - hour / 2400.0, null);
      site.field.onReport(
          node,
          new Report(
              0,
              NodeId.COORDINATOR,
              1,
              -60,
              battery,
              null,
              null,
              List.of(),
              List.of(),
              Duration.ofHours(1)));
    }
    Forecast forecast = site.loop.parts().batteries().forecast(node);
    return Json.toTree(forecast.toPlain(site.time.now())).path("days_left").asDouble();
  }
}
