package io.dormouse.analytics.rule;

import java.util.Arrays;
import java.util.Locale;

/** The rules that an operator can combine. */
enum RuleName {
  FIXED_DUTY,
  DS_DUTY,
  DDC_DUTY,
  ENERGY_TIERS,
  EVENT_MODE,
  ESMAC_WINDOW,
  CWQ_WINDOW,
  CLOCK_AVERAGING,
  UNIFY,
  POWER,
  IH_SLOTS,
  EP_SLOTS;

  static RuleName parse(String text) {
    return Arrays.stream(values())
        .filter(name -> name.toString().equals(text))
        .findFirst()
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "no rule is named '" + text + "'; choose from " + Arrays.toString(values())));
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
