package io.dormouse.analytics.rule;

import io.dormouse.analytics.model.Activity;
import io.dormouse.analytics.model.DutyCycle;
import java.util.Optional;

/** A scheme that moves a duty cycle by what the node has measured. */
interface DutyStep {
  RuleName name();

  /** The next duty cycle; empty to stay. */
  Optional<Change> next(DutyCycle current, DutyCycle base, Activity activity);

  /** A duty cycle, and the measurement that calls for it. */
  record Change(DutyCycle duty, String cause) {}
}
