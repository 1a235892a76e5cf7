package io.dormouse.config.schema;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import net.jqwik.api.constraints.Scale;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class UnitTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          VOLTS   | 2.4V          | 2.4
          VOLTS   | 2,4 V         | 2.4
          VOLTS   | 2400\u00A0mv  | 2.4
          VOLTS   | 0,004 V       | 0.004
          PERCENT | 10 %          | 0.1
          PERCENT | 99.9\u202F%   | 0.999
          SECONDS | 1.5h          | 5400
          SECONDS | 5m            | 300
          SECONDS | 320\u00B5s    | 0.00032
          SECONDS | 0             | 0
          BYTES   | 1 MiB         | 1048576
          JOULES  | 27kJ          | 27000
          DBM     | \u221295 dBm  | -95
          """)
  void readsQuantitiesAsPeopleTypeThem(Unit unit, String text, double value) {
    assertThat(unit.parse(text)).isEqualTo(value);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          VOLTS   | 2.4
          VOLTS   | 2,400 V
          VOLTS   | 2.4 A
          JOULES  | 1 MJ
          PERCENT | 0.1
          NONE    | NaN
          NONE    | 1e999999999
          NONE    | 1.000,5
          """)
  void refusesWhatItWouldHaveToGuess(Unit unit, String text) {
    assertThatIllegalArgumentException().isThrownBy(() -> unit.parse(text));
  }

  @Property(seed = "1", tries = 300)
  void readsBackWhatItWrites(
      @ForAll Unit unit, @ForAll @DoubleRange(min = -1e9, max = 1e9) @Scale(6) double value) {
    assertThat(unit.parse(unit.format(value))).isEqualTo(value);
  }
}
