package io.dormouse.config.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.dormouse.config.BadInputException;
import io.dormouse.testbed.Project;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PayloadSettingsTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          payload: {format: binary} | needs fields or layouts
          payload: {format: binary, fields: [{channel: a}]} | needs a type
          payload: {fields: [{channel: a, type: u16}]} | u16le
          payload: {fields: [{channel: a}, {channel: a}]} | named twice
          payload: {format: lpp, fields: [{channel: a}]} | names its own values
          payload: {layouts: [{starts-with: 7}]} | bytes in hex
          payload: {layouts: [{starts-with: 7f, fields: [{type: u8}, {channel: a}]}]} | in item 1
          payload: {separator: 1} | no digit
          scale: {t: {min: 5, max: 1}} | above max
          """)
  void aMistakeIsNamedWithItsPlace(String section, String cause) {
    assertThatThrownBy(
            () -> Settings.parse("radios: [{type: simulated}]\nnodes:\n  '0001':\n    " + section))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("nodes.0001.", cause);
  }

  @ParameterizedTest
  @ValueSource(strings = {"ncd-temperature.yaml", "waspmote.yaml"})
  void whatCheckConfigPrintsMeansTheSame(String example) {
    Settings settings = Settings.read(Project.root().resolve("config/examples").resolve(example));

    assertThat(Settings.parse(settings.toString())).isEqualTo(settings);
  }
}
