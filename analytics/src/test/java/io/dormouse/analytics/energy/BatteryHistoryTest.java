package io.dormouse.analytics.energy;

import static java.lang.Double.NaN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.dormouse.analytics.energy.Forecast.Basis;
import io.dormouse.analytics.energy.Forecast.Estimate;
import io.dormouse.analytics.energy.Forecast.Unknown;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.Random;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class BatteryHistoryTest {
  private static final Instant START = Instant.parse("2025-01-01T00:00:00Z");
  private static final BatteryType ANY = new BatteryType(null, 1, 2.4, null);
  private static final BatteryType THIONYL =
      new BatteryType(Chemistry.LITHIUM_THIONYL, 1, 3, 8640.0);

  private final Random random = new Random(1);
  private BatteryHistory history = new BatteryHistory(START);

  @Test
  void seesThroughADailySwingLargerThanAWeeksDischarge() {
    hourly(0, 10, day -> warm(day, 3.0 - 0.01 * day));

    assertThat(estimate(ANY).days()).isCloseTo(50, withinPercentage(8));
  }

  @Test
  void bridgesAGapInTheRecord() {
    hourly(0, 4, day -> warm(day, 3.0 - 0.01 * day));
    hourly(26, 30, day -> warm(day, 3.0 - 0.01 * day));

    assertThat(estimate(ANY).days()).isCloseTo(30, withinPercentage(8));
  }

  @Test
  void ignoresAFailedThermometerAndGlitchesInTheVoltage() {
    hourly(0, 15, day -> warm(day, 3.0 - 0.01 * day));
    hourly(
        15,
        20,
        day -> {
          long hour = Math.round(day * 24) % 12;
          double glitch = hour == 3 ? 0 : hour == 7 ? 5 : 3.0 - 0.01 * day;
          return BatterySample.ofVoltage(at(day), glitch, 122);
        });

    assertThat(estimate(ANY).days()).isCloseTo(40, withinPercentage(8));
  }

  @Test
  void startsAfreshWithANewBattery() {
    hourly(0, 20, day -> warm(day, 2.9 - 0.02 * day));
    hourly(20, 21, day -> warm(day, 3.1));
    assertThat(history.forecast(ANY)).isInstanceOf(Unknown.class);

    hourly(21, 31, day -> warm(day, 3.1 - 0.01 * (day - 21)));
    assertThat(history.since()).isCloseTo(at(20), within(2, ChronoUnit.HOURS));
    assertThat(estimate(ANY).days()).isCloseTo(60, withinPercentage(25));
  }

  @Test
  void cannotTellFromASteadyVoltageOrFromOneEvening() {
    hourly(0, 1, day -> BatterySample.ofVoltage(at(day), 3.0 - 0.05 * day, NaN));
    assertThat(history.forecast(ANY)).isInstanceOf(Unknown.class);

    history = new BatteryHistory(START);
    hourly(0, 60, day -> warm(day, 3.0));
    assertThat(history.forecast(ANY)).isInstanceOf(Unknown.class);
  }

  @Test
  void takesNoTrendFromAGaugesLastDigitOverAFewMinutes() {
    for (int minute = 0; minute < 8; minute++) {
      history.add(
          new BatterySample(
              START.plusSeconds(60L * minute), NaN, NaN, 0.9 - 0.0005 * minute, NaN, NaN));
    }

    assertThat(history.forecast(ANY)).isInstanceOf(Unknown.class);
  }

  @Test
  void hasNoDaysLeftBelowTheCutoff() {
    hourly(0, 10, day -> warm(day, 2.5 - 0.02 * day));

    assertThat(estimate(ANY).daysHigh()).isZero();
  }

  @ParameterizedTest
  @CsvSource({
    "ALKALINE, 2, 3.3, 1",
    "ALKALINE, 2, 2.6, 0.57",
    "ALKALINE, 2, 2.1, 0",
    "LITHIUM_COIN, 1, 2.9, 0.5",
    "LITHIUM_THIONYL, 1, 3.3, 0.03"
  })
  void readsTheChargeOffTheCurve(Chemistry chemistry, int cells, double volts, double charge) {
    history.add(BatterySample.ofVoltage(START, volts, NaN));

    assertThat(history.charge(BatteryType.of(chemistry, cells))).isCloseTo(charge, within(0.01));
  }

  @ParameterizedTest
  @EnumSource(names = {"ALKALINE", "LITHIUM_COIN"})
  void followsTheChemistrysCurveWhereALineWouldMiss(Chemistry chemistry) {
    BatteryType type = BatteryType.of(chemistry, chemistry.usualCells());
    hourly(0, 150, day -> BatterySample.ofVoltage(at(day), voltsAt(type, 1 - day / 400), NaN));

    assertThat(estimate(type).days()).isCloseTo(250, withinPercentage(5));
  }

  @Test
  void countsRadioTimeWhileAThionylCellsVoltageSaysNothing() {
    hourly(0, 25, day -> new BatterySample(at(day), 3.6, 20, NaN, 0.001, NaN));

    assertThat(history.charge(THIONYL)).isCloseTo(0.75, within(0.01));
    assertThat(estimate(THIONYL).basis()).isEqualTo(Basis.ACCOUNTING);
    assertThat(estimate(THIONYL).days()).isCloseTo(75, withinPercentage(1));
    assertThat(history.charge(BatteryType.of(Chemistry.LITHIUM_THIONYL, 1))).isNull();
    assertThat(history.forecast(BatteryType.of(Chemistry.LITHIUM_THIONYL, 1)))
        .isInstanceOf(Unknown.class);
  }

  @Test
  void believesTheKneeOverTheCount() {
    hourly(0, 5, day -> new BatterySample(at(day), 3.2, 20, NaN, 0.001, NaN));

    assertThat(history.charge(THIONYL)).isLessThan(0.05);
  }

  @Test
  void answersARetuningWithinDays() {
    hourly(0, 40, day -> new BatterySample(at(day), NaN, NaN, 1 - 0.01 * day, 0.004, NaN));
    hourly(
        40, 45, day -> new BatterySample(at(day), NaN, NaN, 0.6 - 0.0025 * (day - 40), 0.001, NaN));

    assertThat(estimate(ANY).days()).isCloseTo(235, withinPercentage(5));
  }

  @Test
  void noticesAFasterDrainButNotASteadyOne() {
    hourly(0, 200, day -> warm(day, 3.0 - 0.001 * day));
    assertThat(history.drainRatio()).isEqualTo(1);

    hourly(200, 214, day -> warm(day, 2.8 - 0.01 * (day - 200)));
    assertThat(history.drainRatio()).isGreaterThan(3);
  }

  /** The load wanders from week to week, and the gauge shows whole percent. */
  @Test
  void itsRangeHoldsMostOfAWanderingFleet() {
    int covered = 0;
    int fleet = 200;
    for (int node = 0; node < fleet; node++) {
      history = new BatteryHistory(START);
      double cut = 0.2 + 0.6 * random.nextDouble();
      double charge = 1;
      double wander = 0;
      int day = 0;
      for (; charge > 0; day++) {
        wander = 0.97 * wander + 0.06 * random.nextGaussian();
        charge -= Math.exp(wander) / 400;
        if (charge > cut) {
          history.add(
              new BatterySample(at(day), NaN, NaN, Math.round(charge * 100) / 100.0, NaN, NaN));
        }
      }
      Estimate estimate = estimate(ANY);
      double truth = FractionalDays.between(estimate.from(), at(day));
      covered += estimate.daysLow() <= truth && truth <= estimate.daysHigh() ? 1 : 0;
    }

    assertThat(covered / (double) fleet).isBetween(0.70, 0.95);
  }

  @Test
  void keepsYearsInUnderAKilobyteAndReadsThemBack() {
    hourly(0, 1000, day -> warm(day, 3.0 - 0.0004 * day));

    byte[] saved = history.toBytes();
    double days = estimate(ANY).days();
    history = BatteryHistory.fromBytes(saved);

    assertThat(saved.length).isLessThan(1000);
    assertThat(days).isCloseTo(500, withinPercentage(5));
    assertThat(estimate(ANY).days()).isCloseTo(days, withinPercentage(1));
    assertThatThrownBy(() -> BatteryHistory.fromBytes(Arrays.copyOf(saved, 100)))
        .hasMessageContaining("cut short");
  }

  @Test
  void recoversFromAClockThatWasYearsAhead() {
    history = new BatteryHistory(at(3000));
    hourly(3000, 3001, day -> warm(day, 3.0));
    hourly(0, 10, day -> warm(day, 3.0 - 0.01 * day));

    assertThat(estimate(ANY).days()).isCloseTo(50, withinPercentage(10));
  }

  /** A noisy sample in a room that swings by 10 °C a day, at 10 mV a degree. */
  private BatterySample warm(double day, double volts) {
    double swing = 5 * Math.sin(2 * Math.PI * day);
    return BatterySample.ofVoltage(
        at(day), volts + 0.01 * swing + 0.003 * random.nextGaussian(), 20 + swing);
  }

  private static double voltsAt(BatteryType type, double charge) {
    double low = 0;
    double high = 4;
    while (high - low > 1e-5) {
      double middle = (low + high) / 2;
      if (type.chargeAt(middle) < charge) {
        low = middle;
      } else {
        high = middle;
      }
    }
    return low;
  }

  private void hourly(int fromDay, int toDay, DoubleFunction<BatterySample> sample) {
    IntStream.range(fromDay * 24, toDay * 24)
        .forEach(hour -> history.add(sample.apply(hour / 24.0)));
  }

  private Estimate estimate(BatteryType type) {
    Forecast forecast = history.forecast(type);
    assertThat(forecast).isInstanceOf(Estimate.class);
    return (Estimate) forecast;
  }

  private static Instant at(double day) {
    return START.plusSeconds(Math.round(day * FractionalDays.SECONDS));
  }
}
