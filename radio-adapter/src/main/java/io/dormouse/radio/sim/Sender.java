package io.dormouse.radio.sim;

import static java.util.Objects.requireNonNull;

import io.dormouse.config.scenario.RadioProfile.Level;
import java.util.SplittableRandom;

/** The sending half of the MAC: backoff, RTS, DATA, resends and bursts. */
final class Sender {
  private static final int RESENDS = 5;

  /** Later resends go at full power, so that too low a setting strands nobody. */
  private static final int RESENDS_AT_LOW_POWER = 1;

  /** In a smaller window than this, two hidden senders would collide again and again. */
  private static final int ROOMY_WINDOW = 15;

  private static final int PROMPT_RETRIES = 4;
  private static final int LONGEST_PAUSE_DOUBLINGS = 9;

  private final Mote mote;
  private final MacTiming timing;
  private final Opening opening;
  private final Agenda.Alarm alarm;
  private State state = State.IDLE;
  private long notBefore;
  private int resends;
  private int burstLeft;

  Sender(Mote mote) {
    this.mote = mote;
    timing = mote.site.timing;
    opening = new Opening(mote);
    alarm = mote.site.agenda.alarm(this::onAlarm);
  }

  boolean idle() {
    return state == State.IDLE;
  }

  /** Takes account of a change in what is to be sent, or in when it can be. */
  void replan() {
    if (state != State.IDLE) {
      return;
    }
    if (mote.alive && opening.find(Math.max(mote.now(), notBefore))) {
      alarm.set(opening.time);
    } else {
      alarm.cancel();
    }
  }

  /** A backoff is never frozen: whoever senses a carrier has lost. */
  void onCarrier() {
    if (state == State.BACKING_OFF) {
      rest();
    }
  }

  void onCts(Link from) {
    if (state == State.AWAITING_CTS && from == opening.link()) {
      sendData();
    }
  }

  void onAck(Link from) {
    if (state != State.AWAITING_ACK || from != opening.link()) {
      return;
    }
    Parcel parcel = opening.parcel();
    Parcel next = parcel.followed ? mote.outbox.after(parcel) : null;
    mote.neighbours.onAnswered(from);
    mote.onHandedOver(from, parcel);
    if (next != null && mote.alive) {
      opening.continueWith(next);
      next.offeredAt = mote.now();
      burstLeft--;
      resends = 0;
      sendData();
    } else {
      rest();
    }
  }

  void switchOff() {
    state = State.IDLE;
    alarm.cancel();
  }

  private void onAlarm() {
    switch (state) {
      case IDLE -> begin();
      case BACKING_OFF -> sendRts();
      case AWAITING_CTS -> giveUpAttempt();
      case AWAITING_ACK -> resend();
    }
  }

  private void begin() {
    long now = mote.now();
    boolean reserved = opening.access == Opening.Access.RESERVED;
    notBefore = now + timing.slot;
    resends = 0;
    burstLeft = reserved && mote.slots.keepsToSlots() ? 0 : mote.tuning.burst() - 1;
    opening.parcel().followed = false;
    if (mote.radio.sending() || mote.receiver.busyUntil() > now) {
      replan();
    } else if (reserved) {
      opening.parcel().offeredAt = now;
      sendData();
    } else if (mote.radio.clearAt() > now) {
      // It takes a wake-up to find the channel busy.
      mote.meter.work(now, opening.parcel().cause);
      replan();
    } else {
      int slots = mote.slots.backoff(opening.parcel(), opening.contentionWindow);
      await(State.BACKING_OFF, now + timing.difs + slots * timing.slot);
    }
  }

  private void sendRts() {
    opening.parcel().offeredAt = mote.now();
    transmit(Frame.Kind.RTS, mote.site.power.full(), State.AWAITING_CTS);
  }

  private void sendData() {
    Parcel parcel = opening.parcel();
    parcel.followed = burstLeft > 0 && mote.outbox.after(parcel) != null;
    boolean low = opening.link() == mote.parent && resends <= RESENDS_AT_LOW_POWER;
    transmit(
        Frame.Kind.DATA, low ? mote.tuning.level() : mote.site.power.full(), State.AWAITING_ACK);
  }

  private void transmit(Frame.Kind kind, Level level, State next) {
    long end = mote.radio.send(kind, opening.link(), opening.parcel(), level);
    await(next, end + timing.answer() + timing.slot);
  }

  private void resend() {
    if (opening.access == Opening.Access.RESERVED || ++resends > RESENDS) {
      giveUpAttempt();
    } else {
      mote.activity.retries++;
      sendData();
    }
  }

  private void giveUpAttempt() {
    Link link = opening.link();
    mote.activity.retries++;
    mote.neighbours.onUnanswered(link);
    link.restUntil = mote.now() + pauseAfterFailure(link);
    // Slots that the parent does not know of must not use up the packet's attempts.
    if (opening.access != Opening.Access.RESERVED) {
      mote.outbox.onUnanswered(opening.parcel());
    }
    rest();
  }

  private long pauseAfterFailure(Link link) {
    SplittableRandom random = mote.site.random;
    Rhythm rhythm = link.rhythm;
    if (opening.access == Opening.Access.AT_ONCE) {
      int doublings = Math.min(link.failures - PROMPT_RETRIES, LONGEST_PAUSE_DOUBLINGS);
      return doublings <= 0 || mote.isSink() ? 0 : random.nextLong(timing.exchange << doublings);
    }
    boolean cramped = rhythm != null && rhythm.dataWindow() < ROOMY_WINDOW && link.failures >= 2;
    return cramped && random.nextBoolean() ? requireNonNull(rhythm).frameLength() : 0;
  }

  private void await(State next, long until) {
    state = next;
    mote.meter.work(until, opening.parcel().cause);
    alarm.set(until);
  }

  private void rest() {
    state = State.IDLE;
    mote.meter.endWork();
    replan();
  }

  private enum State {
    IDLE,
    BACKING_OFF,
    AWAITING_CTS,
    AWAITING_ACK
  }
}
