package io.dormouse.analytics.model;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MeshCycleTest {
  private static final Range<Duration> SLEEPS = new Range<>(ofSeconds(1), ofMinutes(15));
  private static final MeshCycle MINUTE =
      new MeshCycle(ofSeconds(58), ofSeconds(2), ofSeconds(2), SLEEPS);

  @ParameterizedTest
  @CsvSource({"3.3333, 58000, 2000", "5, 57000, 3000", "10, 27000, 3000", "1, 237600, 2400"})
  void aDutyCycleTakesTheShortestPeriodWhoseWakeIsLongEnough(
      double percent, long sleepMillis, long wakeMillis) {
    MeshCycle next = MINUTE.at(DutyCycle.ofPercent(percent));

    assertThat(List.of(next.sleep(), next.wake()))
        .containsExactly(ofMillis(sleepMillis), ofMillis(wakeMillis));
  }

  @Test
  void aNudgeShortensTheWakeWhereTheSleepIsAtItsLeast() {
    MeshCycle busy = new MeshCycle(SLEEPS.min(), ofSeconds(3), ofSeconds(2), SLEEPS);

    assertThat(busy.nudged().sleep()).isEqualTo(SLEEPS.min().plusMillis(10));
  }

  @Test
  void aSleepBeyondTheBoundsIsLeftAsItIs() {
    MeshCycle hour = new MeshCycle(ofMinutes(60), ofSeconds(1), ofSeconds(2), SLEEPS);

    assertThat(hour.at(hour.duty())).isEqualTo(hour);
  }

  @Test
  void everyPeriodOfAnySeriesOfChangesIsAWholeMultipleOfEveryOther() {
    Random random = new Random(1);
    for (int network = 0; network < 2_000; network++) {
      Duration wake = ofMillis(2_000 + random.nextInt(8_000));
      MeshCycle cycle =
          new MeshCycle(ofMillis(10L * random.nextInt(100, 80_000)), wake, wake, SLEEPS);
      List<Long> periods = new ArrayList<>(List.of(cycle.period().toMillis()));
      for (int change = 0; change < 5; change++) {
        DutyCycle wanted =
            cycle.duties().clamp(DutyCycle.nearest(Math.pow(1e-3, random.nextDouble())));
        cycle = cycle.at(wanted);

        assertThat(cycle.at(wanted)).as("a wish is met in one step").isEqualTo(cycle);
        assertThat(cycle.duty().fraction())
            .isCloseTo(wanted.fraction(), within(wanted.fraction() / 100));
        assertThat(cycle.wake()).isGreaterThanOrEqualTo(wake);
        assertThat(cycle.sleep()).isBetween(SLEEPS.min().minusMillis(10), SLEEPS.max());
        assertThat(cycle.sleep().toMillis() % 10).isZero();
        assertThat(cycle.nudged().period()).isEqualTo(cycle.period());
        assertThat(cycle.nudged()).isNotEqualTo(cycle);
        long period = cycle.period().toMillis();
        assertThat(periods).allMatch(other -> other % period == 0 || period % other == 0);
        periods.add(period);
      }
    }
  }
}
