package io.dormouse.radio.sim;

/** A node's clock, as its distance from true time. */
final class DriftingClock {
  private final double drift;
  private long setAt;
  private long aheadWhenSet;

  /** A clock that gains {@code drift} seconds in each second. */
  DriftingClock(double drift) {
    this.drift = drift;
  }

  long aheadAt(long time) {
    return aheadWhenSet + (long) (drift * (time - setAt));
  }

  long reading(long time) {
    return time + aheadAt(time);
  }

  /** The true time at which the clock will show a reading. */
  long timeOf(long reading) {
    return reading - aheadAt(reading);
  }

  void set(long time, long ahead) {
    setAt = time;
    aheadWhenSet = ahead;
  }
}
