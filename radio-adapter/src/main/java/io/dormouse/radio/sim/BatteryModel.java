package io.dormouse.radio.sim;

import io.dormouse.analytics.model.Battery;
import io.dormouse.config.scenario.RadioProfile;
import java.util.SplittableRandom;

/** A node's battery: what is left, what its gauge and voltmeter say, and when it runs out. */
final class BatteryModel {
  /** Two alkaline cells, from empty to full in tenths. */
  private static final double[] VOLTS = {
    2.0, 2.28, 2.4, 2.47, 2.53, 2.59, 2.66, 2.74, 2.83, 2.95, 3.1
  };

  private static final double GAUGE_NOISE = 0.002;
  private static final double VOLTMETER_NOISE = 0.004;
  private static final long LEAST_CHECK_NANOS = 100_000_000;
  private static final double LONGEST_CHECK_NANOS = 1e16;

  private final Mote mote;
  private final EventQueue.Alarm check;
  private double capacityJoules;
  private double initialJoules;
  private long emptiedAt = EventQueue.NEVER;

  BatteryModel(Mote mote) {
    this.mote = mote;
    check = mote.site.eventQueue.alarm(this::watch);
  }

  void fit(double capacity, double charge) {
    capacityJoules = capacity;
    initialJoules = capacity * charge;
  }

  /** The share that is left; 1 on the mains. */
  double charge() {
    return mote.isSink() ? 1 : Math.max(0, joulesLeft() / capacityJoules);
  }

  /** How long the battery lasts from the start of the run, at the given power. */
  double lifetimeDays(double meanMw) {
    if (mote.isSink()) {
      return Double.POSITIVE_INFINITY;
    }
    double seconds =
        emptiedAt != EventQueue.NEVER ? emptiedAt / 1e9 : initialJoules * 1000 / meanMw;
    return seconds / 86_400;
  }

  boolean isEmpty() {
    return emptiedAt != EventQueue.NEVER;
  }

  Battery measure() {
    SplittableRandom random = mote.site.random;
    double charge = charge();
    double step = charge * (VOLTS.length - 1);
    int below = Math.min((int) step, VOLTS.length - 2);
    double volts = VOLTS[below] + (step - below) * (VOLTS[below + 1] - VOLTS[below]);
    double gauge = charge + random.nextDouble(-GAUGE_NOISE, GAUGE_NOISE);
    return new Battery(
        volts + random.nextDouble(-VOLTMETER_NOISE, VOLTMETER_NOISE),
        Math.max(0, Math.min(1, gauge)),
        capacityJoules);
  }

  /** Looks again at the earliest moment at which the battery could be empty. */
  void watch() {
    if (mote.isSink() || !mote.alive) {
      return;
    }
    double left = joulesLeft();
    if (left <= 0) {
      emptiedAt = mote.now();
      mote.die();
      return;
    }
    RadioProfile.Power power = mote.site.power;
    double mostMw = Math.max(power.full().drawMw(), Math.max(power.receiveMw(), power.idleMw()));
    double safeNanos = Math.min(left * 1e12 / mostMw, LONGEST_CHECK_NANOS);
    check.set(mote.now() + Math.max(LEAST_CHECK_NANOS, (long) safeNanos));
  }

  private double joulesLeft() {
    return initialJoules - mote.meter.usage().joules();
  }
}
