package io.dormouse.radio.sim;

import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.analytics.model.RadioTraits;
import io.dormouse.config.scenario.Mac;
import io.dormouse.config.scenario.RadioProfile;
import io.dormouse.config.scenario.RadioProfile.Airtimes;
import io.dormouse.config.scenario.RadioProfile.Power;
import io.dormouse.config.scenario.RadioProfile.Timing;
import io.dormouse.config.scenario.RadioProfile.Upkeep;
import java.time.Duration;

/** A scenario's intervals in nanoseconds, and the spans that follow from them. */
final class MacTiming {
  private static final int FRAMES_PER_SUPERFRAME = 10;
  private static final int TYPICAL_PAYLOAD_BYTES = 48;
  private static final int MOST_WINDOWS = 200_000;

  final long slot;
  final long difs;
  final long turnaround;
  final long eifs;
  final long guard;
  final long wakeUp;
  final long sync;
  final long control;
  final long superframe;
  final long syncPeriod;
  final long discoveryPeriod;
  final long discovery;

  /** A SYNC part and a DATA part, at the contention windows that nodes are built with. */
  final long listenWindow;

  /** From an RTS to the end of its ACK, for a typical payload. */
  final long exchange;

  private final long syncBudget;
  private final long dataOverhead;
  private final long perByte;

  MacTiming(RadioProfile radio, Mac mac) {
    Timing timing = radio.timing();
    slot = timing.slot().toNanos();
    difs = timing.difs().toNanos();
    turnaround = timing.turnaround().toNanos();
    eifs = timing.eifs().toNanos();
    guard = timing.guard().toNanos();
    wakeUp = timing.wakeUp().toNanos();
    Airtimes air = timing.airtimes();
    sync = air.sync().toNanos();
    syncBudget = air.syncBudget().toNanos();
    control = air.control().toNanos();
    dataOverhead = air.data().toNanos();
    perByte = air.perByte().toNanos();
    listenWindow = syncPart(mac.syncWindow()) + dataPart(mac.dataWindow());
    exchange = 3 * (turnaround + control) + data(TYPICAL_PAYLOAD_BYTES);
    Upkeep upkeep = radio.upkeep();
    superframe =
        upkeep.superframe() != null
            ? upkeep.superframe().toNanos()
            : FRAMES_PER_SUPERFRAME * (Math.round(listenWindow / mac.duty().fraction()) + slot);
    syncPeriod = superframe * upkeep.syncEvery();
    discoveryPeriod = superframe * upkeep.discoverEvery();
    discovery = Math.round(superframe * upkeep.discoverFor());
  }

  long syncPart(int contentionWindow) {
    return difs + contentionWindow * slot + syncBudget + guard;
  }

  long dataPart(int contentionWindow) {
    return difs + contentionWindow * slot + control + guard;
  }

  /** The airtime of a DATA frame. */
  long data(int payloadBytes) {
    return dataOverhead + payloadBytes * perByte;
  }

  /** From the end of a frame to the end of the CTS or ACK that answers it. */
  long answer() {
    return turnaround + control;
  }

  /** How long a receiver waits for the frame of a reserved slot to start. */
  long slotWatch() {
    return difs + turnaround + slot + guard;
  }

  /** The whole number of windows in a superframe that comes nearest to a duty cycle. */
  int windowsAt(DutyCycle duty) {
    long most = Math.min(MOST_WINDOWS, Long.MAX_VALUE / 2 / superframe);
    return (int)
        Math.max(1, Math.min(most, Math.round(superframe * duty.fraction() / listenWindow)));
  }

  /** The duty cycle of one window in each superframe. */
  DutyCycle leastDuty() {
    return DutyCycle.nearest(Math.floor(1e6 * listenWindow / superframe) / 1e6);
  }

  RadioTraits traits(RadioProfile radio) {
    Power power = radio.power();
    return new RadioTraits(
        Duration.ofNanos(listenWindow),
        Duration.ofNanos(superframe),
        Duration.ofNanos(slot),
        Duration.ofNanos(exchange),
        Duration.ofNanos(wakeUp),
        power.full().drawMw(),
        power.receiveMw(),
        power.idleMw(),
        power.sleepMw(),
        power.sensitivityDbm(),
        radio.upkeep().queueCapacity());
  }
}
