package io.dormouse.analytics.auto;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.Reading;
import io.dormouse.analytics.model.Traffic;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleSupplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class EstimatesTest {
  private final Random random = new Random(7);
  private Instant now = Instant.EPOCH;
  private Traffic traffic = Traffic.NONE;

  @Test
  void aBurstShowsItsTrueRateAfterFiveReadings() {
    read(40, () -> 300);
    read(5, () -> 20);

    assertThat(1 / rate()).isCloseTo(20, withinPercentage(1));
  }

  @Test
  void silenceEndsABurst() {
    read(40, () -> 20);
    now = now.plusSeconds(180);

    assertThat(1 / rate()).isGreaterThan(200);
  }

  @Test
  void randomArrivalsAreSeldomTakenForAChange() {
    read(40, () -> 60 * random.nextExponential());
    int misjudged = 0;
    for (int i = 0; i < 2000; i++) {
      read(1, () -> 60 * random.nextExponential());
      misjudged += rate() > 2 / 60.0 || rate() < 0.5 / 60 ? 1 : 0;
    }

    assertThat(misjudged).isLessThan(40);
  }

  @Test
  void oneUnluckyPacketDoesNotCondemnALinkButThreeDo() {
    LinkRecord good = new LinkRecord(200, 94);

    assertThat(good.followedBy(new LinkRecord(1, 7)).success()).isCloseTo(0.8, within(0.02));
    assertThat(good.followedBy(new LinkRecord(3, 24)).success()).isLessThan(0.3);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.8, 1, 2.5})
  void theCorrectionSettlesOnTheMeasuredPercentile(double truth) {
    LatencyCorrection correction = LatencyCorrection.NONE;
    int moves = 0;
    for (int i = 0; i < 3000; i++) {
      // A sum of three exponential waits has its 95th percentile at 6.3.
      double wait = random.nextExponential() + random.nextExponential() + random.nextExponential();
      LatencyCorrection next = correction.after(List.of(truth * wait / 6.3), now);
      moves += next.factor() == correction.factor() ? 0 : 1;
      correction = next;
    }

    assertThat(correction.factor()).isCloseTo(truth, withinPercentage(20));
    assertThat(moves).isLessThan(15);
  }

  @ParameterizedTest
  @CsvSource({"1, 0.7", "3, 0.7", "11, 0.9", "5, 0.3"})
  void thePercentileOfARouteIsNearThatOfItsSamples(int hops, double success) {
    Delay route = Delay.upTo(1);
    double[] samples = random.doubles(20_000).toArray();
    for (int hop = 0; hop < hops; hop++) {
      route = route.plus(Delay.geometric(success, 1));
      for (int i = 0; i < samples.length; i++) {
        while (random.nextDouble() > success) {
          samples[i]++;
        }
      }
    }
    Arrays.sort(samples);

    assertThat(route.p95()).isCloseTo(samples[19_000], withinPercentage(6));
  }

  private void read(int count, DoubleSupplier gapSeconds) {
    for (int i = 0; i < count; i++) {
      now = now.plus(Durations.ofSeconds(gapSeconds.getAsDouble()));
      traffic = traffic.plus(new Reading(List.of(), Duration.ZERO, false, 0), now);
    }
  }

  private double rate() {
    return ReadingRate.of(traffic, now, now.getEpochSecond());
  }
}
