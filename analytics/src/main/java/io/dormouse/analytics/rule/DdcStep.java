package io.dormouse.analytics.rule;

import io.dormouse.analytics.model.Activity;
import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.analytics.model.Range;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;

/** DDC-MAC: delay gives the direction of a step, and utilisation its size. */
record DdcStep(RuleSettings.Ddc settings) implements DutyStep {
  @Override
  public RuleName name() {
    return RuleName.DDC_DUTY;
  }

  @Override
  public Optional<Change> next(DutyCycle current, DutyCycle base, Activity activity) {
    Duration delay = activity.packetsReceived() == 0 ? Duration.ZERO : activity.meanDelay();
    if (settings.delay().contains(delay)) {
      return Optional.empty();
    }
    boolean slow = delay.compareTo(settings.delay().max()) > 0;
    double utilisation = activity.utilisation();
    boolean large =
        slow
            ? utilisation > settings.utilisation().max()
            : utilisation < settings.utilisation().min();
    double step = (large ? settings.largeStep() : settings.smallStep()).fraction();
    // A site that runs below the floor keeps its own duty cycle as the floor.
    Range<DutyCycle> range =
        new Range<>(Collections.min(List.of(settings.duty().min(), base)), settings.duty().max());
    return Optional.of(
        new Change(
            range.clamp(DutyCycle.nearest(current.fraction() + (slow ? step : -step))),
            "delay %s %s %s, utilisation %s"
                .formatted(
                    Durations.describe(delay),
                    slow ? "above" : "below",
                    Durations.describe(settings.delay().clamp(delay)),
                    RuleRound.twoPlaces(utilisation))));
  }
}
