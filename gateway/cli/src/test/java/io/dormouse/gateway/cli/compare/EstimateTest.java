package io.dormouse.gateway.cli.compare;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EstimateTest {
  @ParameterizedTest(name = "{0} samples: t = {1}")
  @CsvSource({"2, 12.706", "5, 2.776", "11, 2.228", "12, 2.201", "31, 2.042", "121, 1.980"})
  void theIntervalIsStudents(int count, double t) {
    // The numbers 1 to n have a standard error of the root of (n + 1) / 12.
    Estimate estimate =
        Estimate.of(IntStream.rangeClosed(1, count).asDoubleStream().toArray()).orElseThrow();

    assertThat(estimate.mean()).isEqualTo((count + 1) / 2.0);
    assertThat(estimate.margin())
        .isCloseTo(t * Math.sqrt((count + 1) / 12.0), withinPercentage(0.2));
  }

  @Test
  void oneSeedHasNoIntervalAndANearlyPerfectDeliveryIsNotRoundedUp() {
    assertThat(Metric.DELIVERY.format(Estimate.of(0.9996).orElseThrow())).isEqualTo("99.96");
  }
}
