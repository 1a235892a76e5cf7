package io.dormouse.config.settings;

import io.dormouse.analytics.model.Targets;
import io.dormouse.config.schema.Setting;
import io.dormouse.config.schema.Unit;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** The section {@code targets}. */
public record TargetSettings(
    @Setting(
            label = "Latency, 95th percentile",
            doc = "The time within which 95 % of readings must arrive.",
            byDefault = "30s",
            min = "10ms",
            max = "1d")
        Duration latencyP95,
    @Setting(
            doc = "The share of readings that must arrive.",
            unit = Unit.PERCENT,
            byDefault = "99%",
            min = "1%",
            max = "100%")
        double delivery,
    @Setting(doc = "The date that the batteries must reach.") @Nullable Instant lastUntil) {

  public Targets toTargets() {
    return new Targets(latencyP95, delivery, lastUntil);
  }
}
