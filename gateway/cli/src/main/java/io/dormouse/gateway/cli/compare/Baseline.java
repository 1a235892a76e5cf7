package io.dormouse.gateway.cli.compare;

import io.dormouse.analytics.model.DutyCycle;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The best that one setting for all nodes can do: the lowest uniform duty cycle at which plain
 * S-MAC, without reports or commands, meets the targets. Each load and seed gets its own.
 */
public final class Baseline {
  /** The sweep ends when it has the duty cycle within this factor. */
  private static final double PRECISION = 1.02;

  private final Map<Trial.Draw, DutyCycle> found = new ConcurrentHashMap<>();

  /** Runs a trial with its nodes starting at the baseline's duty cycle. */
  public Outcome run(Trial trial) {
    return trial.from(found.computeIfAbsent(trial.draw(), draw -> sweep(trial.plain()))).run();
  }

  private static DutyCycle sweep(Trial plain) {
    DutyCycle meets = plain.duty();
    DutyCycle fails = null;
    Outcome best = plain.run();
    while (!best.meetsTargets()) {
      if (meets.equals(DutyCycle.ALWAYS_ON)) {
        throw new IllegalStateException("no uniform duty cycle meets the targets, not even 100 %");
      }
      fails = meets;
      meets = DutyCycle.nearest(2 * meets.fraction());
      best = plain.from(meets).run();
    }
    while (fails == null || meets.fraction() > PRECISION * fails.fraction()) {
      double below = fails == null ? meets.fraction() / 4 : fails.fraction();
      DutyCycle middle = DutyCycle.nearest(Math.sqrt(meets.fraction() * below));
      if (middle.equals(meets) || middle.equals(fails)) {
        break;
      }
      Outcome outcome = plain.from(middle).run();
      if (!outcome.meetsTargets()) {
        fails = middle;
      } else if (fails == null && outcome.get(Metric.POWER).equals(best.get(Metric.POWER))) {
        // The nodes cannot sleep any longer.
        break;
      } else {
        meets = middle;
        best = outcome;
      }
    }
    return meets;
  }
}
