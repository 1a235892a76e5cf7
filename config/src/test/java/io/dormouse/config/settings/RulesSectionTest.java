package io.dormouse.config.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.dormouse.analytics.guard.Limits;
import io.dormouse.analytics.rule.RuleSettings;
import io.dormouse.config.BadInputException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RulesSectionTest {
  private static Settings with(String yaml) {
    return Settings.parse("radios: [{type: simulated}]\n" + yaml);
  }

  @Test
  void theDefaultsOfTheFileAreThoseOfTheRules() {
    assertThat(with("").rules().constants()).isEqualTo(RuleSettings.DEFAULT);
    assertThat(with("").limits().limits()).isEqualTo(Limits.DEFAULT);
  }

  @Test
  void aConstantReachesItsRule() {
    RuleSettings rules =
        with("rules: {ddc-duty: {delay-high: 5s}, unify: {target: most-followers}}")
            .rules()
            .constants();

    assertThat(rules.ddc().delay().max()).hasSeconds(5);
    assertThat(rules.unify().target()).isEqualTo(RuleSettings.Target.MOST_FOLLOWERS);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          rules: {custom: [ddc-duty, ds-duty]}   | ds-duty and ddc-duty cannot be combined
          rules: {custom: [dcc-duty]}            | ddc-duty
          rules: {ddc-duty: {delay-low: 3s}}     | must not be above delay-high
          rules: {cwq-window: {alpha2: 90%}}     | must not be above alpha3
          rules: {ih-slots: {multiple: 1}}       | multiple
          limits: {duty-min: 20%, duty-max: 10%} | must not be above duty-max
          """)
  void aMistakeIsRefusedAtLoad(String yaml, String message) {
    assertThatThrownBy(() -> with(yaml))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message);
  }

  @Test
  void theCustomPolicyNeedsItsRules() {
    assertThatThrownBy(() -> with("").rules().policy("custom"))
        .hasMessageContaining("rules.custom");
  }
}
