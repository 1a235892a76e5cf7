package io.dormouse.analytics.rule;

import io.dormouse.analytics.model.Activity;
import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.analytics.model.Range;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;

/** DS-MAC: doubles under delay, and halves back towards the base when all is quiet. */
record DsStep(RuleSettings.DsMac settings) implements DutyStep {
  @Override
  public RuleName name() {
    return RuleName.DS_DUTY;
  }

  @Override
  public Optional<Change> next(DutyCycle current, DutyCycle base, Activity activity) {
    Duration delay = activity.packetsReceived() == 0 ? Duration.ZERO : activity.meanDelay();
    Range<DutyCycle> range = new Range<>(base, Collections.max(List.of(base, settings.maxDuty())));
    String measured = "delay " + Durations.describe(delay);
    if (delay.compareTo(settings.delay().max()) > 0) {
      return Optional.of(
          new Change(
              range.clamp(DutyCycle.nearest(current.fraction() * 2)),
              measured + " above " + Durations.describe(settings.delay().max())));
    }
    if (delay.compareTo(settings.delay().min()) < 0 && QueueSamples.latest(activity) == 0) {
      return Optional.of(
          new Change(
              range.clamp(DutyCycle.nearest(current.fraction() / 2)),
              measured + " below " + Durations.describe(settings.delay().min()) + ", queue empty"));
    }
    return Optional.empty();
  }
}
