package io.dormouse.config.settings;

import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.config.schema.Setting;

/** The section {@code limits}. */
public record LimitsSection(
    @Setting(label = "Lowest duty cycle", doc = "No node is set below this.", byDefault = "0.1%")
        DutyCycle dutyMin,
    @Setting(label = "Highest duty cycle", doc = "No node is set above this.", byDefault = "100%")
        DutyCycle dutyMax) {

  public LimitsSection {
    if (dutyMin.compareTo(dutyMax) > 0) {
      throw new IllegalArgumentException("duty-min: this is above duty-max, " + dutyMax);
    }
  }
}
