package io.dormouse.radio.sim;

import io.dormouse.config.scenario.RadioProfile.Power;
import java.util.EnumMap;
import java.util.Map;

/**
 * Whether a radio is on, and the energy that it has used.
 *
 * <p>Left alone it follows its {@link ListenPattern}. Each departure from that lasts until a given
 * time, so the bill is only drawn up when something changes. In order of precedence the radio
 * transmits, receives, works on an exchange, is held awake, searches, dozes, or follows the
 * pattern.
 */
final class RadioMeter {
  private static final double JOULES_PER_MW_NANO = 1e-12;

  private final EventQueue eventQueue;
  private final MacTiming timing;
  private final Power power;
  private final DriftingClock clock;
  private final double[] mwNanos = new double[Cause.values().length];
  private ListenPattern pattern;
  private boolean powered;
  private long billedUntil;
  private long poweredNanos;
  private long transmitNanos;
  private long receiveNanos;
  private long idleNanos;

  private long transmitUntil;
  private double transmitMw;
  private long receiveUntil;
  private Cause receiveCause = Cause.LISTEN;
  private long workUntil;
  private Cause workCause = Cause.DATA;
  private long holdUntil;
  private Cause holdCause = Cause.DATA;
  private long searchUntil;
  private long dozeUntil;

  RadioMeter(Site site, DriftingClock clock) {
    this.eventQueue = site.eventQueue;
    this.timing = site.timing;
    this.power = site.power;
    this.clock = clock;
    pattern = new ListenPattern.Builder(timing.superframe, timing.wakeUp).build();
  }

  boolean listening() {
    long now = eventQueue.nanos();
    return now < workUntil
        || now < holdUntil
        || now < searchUntil
        || (now >= dozeUntil && pattern.listensAt(clock.reading(now)));
  }

  void power(boolean on) {
    settle();
    powered = on;
  }

  void follow(ListenPattern next) {
    settle();
    pattern = next;
  }

  /** Transmits as part of the work under way. */
  void transmit(long until, double drawMw) {
    settle();
    transmitUntil = until;
    transmitMw = drawMw;
    receiveUntil = 0;
  }

  void receive(long until, Cause cause) {
    settle();
    receiveUntil = Math.max(receiveUntil, until);
    receiveCause = cause;
  }

  /** Stays awake for the next step of an exchange, waking up first if need be. */
  void work(long until, Cause cause) {
    settle();
    long now = eventQueue.nanos();
    if (workUntil < now && receiveUntil < now && !listening()) {
      idleNanos += timing.wakeUp;
      mwNanos[cause.ordinal()] += timing.wakeUp * power.idleMw();
    }
    workUntil = until;
    workCause = cause;
  }

  void endWork() {
    settle();
    workUntil = eventQueue.nanos();
  }

  void hold(long until, Cause cause) {
    if (until > holdUntil) {
      settle();
      holdUntil = until;
      holdCause = cause;
    }
  }

  void search(long until) {
    settle();
    searchUntil = until;
  }

  /** Sleeps through whatever the pattern holds until then. */
  void doze(long until) {
    settle();
    dozeUntil = Math.max(dozeUntil, until);
  }

  /** All that the radio has done so far. */
  RadioUsage usage() {
    settle();
    Map<Cause, Double> joules = new EnumMap<>(Cause.class);
    for (Cause cause : Cause.values()) {
      joules.put(cause, mwNanos[cause.ordinal()] * JOULES_PER_MW_NANO);
    }
    return new RadioUsage(poweredNanos, transmitNanos, receiveNanos, idleNanos, joules);
  }

  /** Draws up the bill until now. This must precede any step of the clock. */
  void settle() {
    long now = eventQueue.nanos();
    if (!powered || billedUntil == now) {
      billedUntil = now;
      return;
    }
    poweredNanos += now - billedUntil;
    transmitNanos += bill(Math.min(now, transmitUntil), transmitMw, workCause);
    receiveNanos += bill(Math.min(now, receiveUntil), power.receiveMw(), receiveCause);
    idleNanos += bill(Math.min(now, workUntil), power.idleMw(), workCause);
    idleNanos += bill(Math.min(now, holdUntil), power.idleMw(), holdCause);
    idleNanos += bill(Math.min(now, searchUntil), power.idleMw(), Cause.DISCOVERY);
    bill(Math.min(now, dozeUntil), power.sleepMw(), Cause.SLEEP);
    if (billedUntil < now) {
      long on = pattern.onBetween(clock.reading(billedUntil), clock.reading(now));
      idleNanos += bill(Math.min(now, billedUntil + on), power.idleMw(), Cause.LISTEN);
      bill(now, power.sleepMw(), Cause.SLEEP);
    }
  }

  private long bill(long until, double mw, Cause cause) {
    long nanos = until - billedUntil;
    if (nanos <= 0) {
      return 0;
    }
    mwNanos[cause.ordinal()] += nanos * mw;
    billedUntil = until;
    return nanos;
  }
}
