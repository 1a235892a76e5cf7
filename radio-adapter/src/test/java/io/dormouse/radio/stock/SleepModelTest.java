package io.dormouse.radio.stock;

import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.analytics.model.SleepCycle;
import io.dormouse.analytics.model.StockTraits.Wake;
import java.time.Duration;
import java.util.HashSet;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Modules that keep to their guides and modules that do not, by what their samples show. */
class SleepModelTest {
  private final AtValues atValues = new AtValues();

  @ParameterizedTest
  @CsvSource({
    "0x1744, 1000, 0, 50, 'a sample every 1 s while awake for 2 s, then none for 3 s'",
    "0x1744, 5000, 0, 50, a sample every 4 s",
    "0x1744, 0, 0, 1.4778, a sample every 2.03 s",
    "0x2E46, 1000, 0, 1.4778, a sample every 2.03 s",
    "0x4247, 1000, 0, 1.4778, a sample every 2.03 s",
    "0x4247, 0, 0x100, 50, a sample every 4 s"
  })
  void followsEachModelsGuide(
      int hardware, int sampleMillis, int options, double dutyPercent, String samples) {
    SleepCycle cycle = model(hardware, sampleMillis, options).cycle().orElseThrow();

    assertThat(cycle.duty().percent()).isEqualTo(dutyPercent);
    assertThat(cycle.describeSamples()).isEqualTo(samples);
  }

  @ParameterizedTest
  @CsvSource({
    "2030, BRIEF",
    "2060 2000 4100, BRIEF",
    "1000 3000, SAMPLING",
    "1000 1000 2000, SAMPLING",
    "4000, IDLING",
    "1000, ENDLESS",
    "700 5200,"
  })
  void infersTheWakeFromTheGapsThroughLoss(String gapsMillis, Wake expected) {
    WakeObserver observer = new WakeObserver(model(0x2E46, 1000, 0), Duration.ZERO);
    String[] gaps = gapsMillis.split(" ");
    Set<Wake> verdicts = new HashSet<>();
    long now = 0;
    for (int frame = 0; frame < 300; frame++) {
      now += Long.parseLong(gaps[frame % gaps.length]);
      if (frame % 13 != 0) {
        observer.after(now).ifPresent(verdicts::add);
      }
    }

    assertThat(verdicts).isEqualTo(expected == null ? Set.of() : Set.of(expected));
  }

  @ParameterizedTest
  @CsvSource({
    "4, 8, 8, 8",
    "0, 251, -5, 8",
    "2, 2, 2, 8",
    "1, 3, 3, 19",
    "2, 8, 8, 19",
    "3, 8, 8, 19",
    "4, 19, 19, 19"
  })
  void readsPpAsThePowerAtThePresentLevel(long level, long pp, int dbm, int highestDbm) {
    model(0x4247, 0, 0);
    atValues.put(AtParameter.POWER_LEVEL, OptionalLong.of(level));
    atValues.put(AtParameter.OPERATING_POWER, OptionalLong.of(pp));

    assertThat(atValues.powerDbm()).contains(dbm);
    assertThat(atValues.powerLevelsDbm()).endsWith(highestDbm);
  }

  @Test
  void aProStaysOneAtItsLowestLevel() {
    readsPpAsThePowerAtThePresentLevel(1, 3, 3, 19);
    readsPpAsThePowerAtThePresentLevel(0, 251, -5, 19);
  }

  /** In cyclic sleep, with SP and ST at 2 s. */
  private SleepModel model(int hardware, int sampleMillis, int options) {
    Map.of(
            AtParameter.HARDWARE,
            hardware,
            AtParameter.SLEEP_MODE,
            4,
            AtParameter.SLEEP_PERIOD,
            200,
            AtParameter.TIME_BEFORE_SLEEP,
            2000,
            AtParameter.SAMPLE_INTERVAL,
            sampleMillis,
            AtParameter.SLEEP_OPTIONS,
            options)
        .forEach((parameter, value) -> atValues.put(parameter, OptionalLong.of(value)));
    return new SleepModel(atValues, null, ofMillis(30));
  }
}
