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
  private final SendOpportunity opportunity;
  private final EventQueue.Alarm alarm;
  private State state = State.IDLE;
  private long notBefore;
  private int resends;
  private int burstLeft;

  Sender(Mote mote) {
    this.mote = mote;
    timing = mote.site.timing;
    opportunity = new SendOpportunity(mote);
    alarm = mote.site.eventQueue.alarm(this::onAlarm);
  }

  boolean idle() {
    return state == State.IDLE;
  }

  /** Takes account of a change in what is to be sent, or in when it can be. */
  void replan() {
    if (state != State.IDLE) {
      return;
    }
    if (mote.alive && opportunity.find(Math.max(mote.now(), notBefore))) {
      alarm.set(opportunity.time);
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

  void onCts(NeighbourLink from) {
    if (state == State.AWAITING_CTS && from == opportunity.link()) {
      sendData();
    }
  }

  void onAck(NeighbourLink from) {
    if (state != State.AWAITING_ACK || from != opportunity.link()) {
      return;
    }
    QueuedPacket packet = opportunity.packet();
    QueuedPacket next = packet.followed ? mote.queues.after(packet) : null;
    mote.neighbours.onAnswered(from);
    mote.onHandedOver(from, packet);
    if (next != null && mote.alive) {
      opportunity.continueWith(next);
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
    boolean reserved = opportunity.access == SendOpportunity.Access.RESERVED;
    notBefore = now + timing.slot;
    resends = 0;
    burstLeft = reserved && mote.slots.keepsToSlots() ? 0 : mote.macSettings.burst() - 1;
    opportunity.packet().followed = false;
    if (mote.radio.sending() || mote.receiver.busyUntil() > now) {
      replan();
    } else if (reserved) {
      opportunity.packet().offeredAt = now;
      sendData();
    } else if (mote.radio.clearAt() > now) {
      // It takes a wake-up to find the channel busy.
      mote.meter.work(now, opportunity.packet().cause);
      replan();
    } else {
      int slots = mote.slots.backoff(opportunity.packet(), opportunity.contentionWindow);
      await(State.BACKING_OFF, now + timing.difs + slots * timing.slot);
    }
  }

  private void sendRts() {
    opportunity.packet().offeredAt = mote.now();
    transmit(AirFrame.Kind.RTS, mote.site.power.full(), State.AWAITING_CTS);
  }

  private void sendData() {
    QueuedPacket packet = opportunity.packet();
    packet.followed = burstLeft > 0 && mote.queues.after(packet) != null;
    boolean low = opportunity.link() == mote.parent && resends <= RESENDS_AT_LOW_POWER;
    transmit(
        AirFrame.Kind.DATA,
        low ? mote.macSettings.level() : mote.site.power.full(),
        State.AWAITING_ACK);
  }

  private void transmit(AirFrame.Kind kind, Level level, State next) {
    long end = mote.radio.send(kind, opportunity.link(), opportunity.packet(), level);
    await(next, end + timing.answer() + timing.slot);
  }

  private void resend() {
    if (opportunity.access == SendOpportunity.Access.RESERVED || ++resends > RESENDS) {
      giveUpAttempt();
    } else {
      mote.activity.retries++;
      sendData();
    }
  }

  private void giveUpAttempt() {
    NeighbourLink link = opportunity.link();
    mote.activity.retries++;
    mote.neighbours.onUnanswered(link);
    link.restUntil = mote.now() + pauseAfterFailure(link);
    // Slots that the parent does not know of must not use up the packet's attempts.
    if (opportunity.access != SendOpportunity.Access.RESERVED) {
      mote.queues.onUnanswered(opportunity.packet());
    }
    rest();
  }

  private long pauseAfterFailure(NeighbourLink link) {
    SplittableRandom random = mote.site.random;
    WakeTimes wakeTimes = link.wakeTimes;
    if (opportunity.access == SendOpportunity.Access.AT_ONCE) {
      int doublings = Math.min(link.failures - PROMPT_RETRIES, LONGEST_PAUSE_DOUBLINGS);
      return doublings <= 0 || mote.isSink() ? 0 : random.nextLong(timing.exchange << doublings);
    }
    boolean cramped =
        wakeTimes != null && wakeTimes.dataWindow() < ROOMY_WINDOW && link.failures >= 2;
    return cramped && random.nextBoolean() ? requireNonNull(wakeTimes).frameLength() : 0;
  }

  private void await(State next, long until) {
    state = next;
    mote.meter.work(until, opportunity.packet().cause);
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
