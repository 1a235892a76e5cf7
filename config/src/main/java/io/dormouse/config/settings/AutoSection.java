package io.dormouse.config.settings;

import io.dormouse.analytics.auto.AutoSettings;
import io.dormouse.config.schema.Setting;
import io.dormouse.config.schema.Unit;
import java.time.Duration;
import java.util.List;
import java.util.Set;

/** The section {@code rules.auto}. */
public record AutoSection(
    @Setting(
            doc = "The share of each latency target that plans leave unused.",
            unit = Unit.PERCENT,
            byDefault = "25%",
            min = "2%",
            max = "90%")
        double margin,
    @Setting(
            doc =
                "How long a saving must stay in sight before it is taken. Trouble is met at once.",
            byDefault = "5min",
            min = "0s",
            max = "30d")
        Duration patience,
    @Setting(doc = "The ways to save energy that auto leaves alone.")
        List<AutoSettings.Lever> without) {

  public AutoSection {
    without = List.copyOf(without);
  }

  AutoSettings constants() {
    return new AutoSettings(margin, patience, Set.copyOf(without));
  }
}
