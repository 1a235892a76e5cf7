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
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the loop keeps by the wall clock, when that is wrong. */
class WrongClockTest {
  private static final String YAML =
      "control: {policy: fixed, mode: apply, operator-hold: 1h, interval: 1min}";

  private final Bench bench = new Bench(YAML);
  private final NodeId node = bench.join(1);
  private int hours;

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

  @ParameterizedTest
  @ValueSource(ints = {-5, -400, 30, 2000})
  void aForecastOutlivesARunWithAWrongClock(int days) {
    drain(240);
    bench.restartAfterJump(Duration.ofDays(days), YAML);
    drain(24);
    assertDaysLeft(89);

    bench.restartAfterJump(Duration.ofDays(-days), YAML);
    drain(24);
    assertDaysLeft(88);
  }

  @ParameterizedTest
  @ValueSource(ints = {-5, 5, 2000})
  void aForecastOutlivesAStepAndItsUndoing(int days) {
    drain(240);
    bench.time.stepWallClock(Duration.ofDays(days));
    drain(24);
    assertDaysLeft(89);

    bench.time.stepWallClock(Duration.ofDays(-days));
    drain(24);
    assertDaysLeft(88);
  }

  private Node snapshot() {
    return bench.loop.parts().snapshots().of(bench.node(node));
  }

  /** The battery lasts 100 days. */
  private void drain(int more) {
    for (int end = hours + more; hours < end; hours++) {
      Battery battery = new Battery(null, 1 - hours / 2400.0, null);
      bench.field.onReport(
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
      bench.pass(3600);
    }
  }

  private void assertDaysLeft(double days) {
    Forecast forecast = bench.loop.parts().batteries().forecast(node);
    assertThat(Json.toTree(forecast.toPlain(bench.time.now())).path("days_left").asDouble())
        .isCloseTo(days, within(3.0));
  }
}
