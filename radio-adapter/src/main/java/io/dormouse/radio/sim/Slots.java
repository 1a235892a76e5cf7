package io.dormouse.radio.sim;

import io.dormouse.analytics.model.SlotPlan;
import io.dormouse.analytics.model.SlotPlan.Access;
import io.dormouse.analytics.model.SlotPlan.Reservation;
import io.dormouse.analytics.model.SlotPlan.Role;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Runs a {@link SlotPlan}: IH-MAC's backoff bands and rendezvous, and EP-MAC's data slots. */
final class Slots {
  private final Mote mote;
  private final MacTiming timing;
  private final EventQueue.Alarm doze;
  private List<Reservation> childrensSlots = List.of();
  private long dozeUntil;

  Slots(Mote mote) {
    this.mote = mote;
    timing = mote.site.timing;
    doze = mote.site.eventQueue.alarm(this::onDoze);
  }

  boolean favoursCritical() {
    return plan().access() != Access.CONTENTION;
  }

  /** Whether ordinary traffic waits for the node's slots, one packet in each. */
  boolean keepsToSlots() {
    return plan().access() == Access.RESERVED;
  }

  /** Draws a backoff of at most {@code window} slots, from the band that the packet is due. */
  int backoff(QueuedPacket packet, int window) {
    SlotPlan plan = plan();
    int from = 0;
    int until = window + 1;
    if (plan.access() == Access.OWNER_PRIORITY) {
      long frame = wakeTimes().nextFrame(mote.clock.reading(mote.now()) + timing.difs) - 1;
      if (packet.critical) {
        until = plan.bands().critical();
      } else if (Math.floorMod(frame, plan.idCount()) == plan.id()) {
        from = plan.bands().critical();
        until = plan.bands().owner();
      } else {
        from = plan.bands().owner();
      }
    }
    from = Math.min(from, window);
    return mote.site.random.nextInt(from, Math.max(from + 1, Math.min(until, window + 1)));
  }

  /** The receiver's next frame, from a clock reading on, in which this node may contend. */
  long nextOpenFrame(WakeTimes receivers, long reading) {
    long first = receivers.nextFrame(reading);
    if (plan().access() == Access.OWNER_PRIORITY) {
      for (long frame = first; frame < first + plan().cycle(); frame++) {
        if (roleIn(frame) == null) {
          return frame;
        }
      }
    }
    return first;
  }

  /** When the node next transmits in a slot of its own; {@link EventQueue#NEVER} without one. */
  long nextSendSlot(long from) {
    if (plan().reservations().isEmpty() || !wakeTimes().schedule().exists()) {
      return EventQueue.NEVER;
    }
    long reading = mote.clock.reading(from) - timing.difs;
    long next = EventQueue.NEVER;
    for (Reservation reservation : plan().reservations()) {
      if (reservation.role() == Role.SEND) {
        next = Math.min(next, nextStart(reservation, reading));
      }
    }
    return next == EventQueue.NEVER ? next : mote.clock.timeOf(next + timing.difs);
  }

  void addReceiveSlots(ListenPattern.Builder pattern) {
    List<Reservation> own = keepsToSlots() ? plan().reservations() : List.of();
    Stream.concat(
            own.stream().filter(slots -> slots.role() == Role.RECEIVE), childrensSlots.stream())
        .flatMapToInt(
            slots -> IntStream.range(slots.firstSlot(), slots.firstSlot() + slots.slots()))
        .forEach(
            slot -> {
              for (int frame = 0; frame < wakeTimes().windows(); frame++) {
                pattern.listen(wakeTimes().window(frame) + afterWindow(slot), timing.slotWatch());
              }
            });
  }

  /** A sleeping sink has no plan, and listens wherever its children send. */
  void listenIn(List<Reservation> slots) {
    childrensSlots = slots;
  }

  /** Sets the alarm for the next DATA part that a rendezvous cuts short. */
  void review() {
    doze.cancel();
    if (!mote.alive || plan().access() != Access.OWNER_PRIORITY || wakeTimes().alwaysOn()) {
      return;
    }
    long reading = mote.clock.reading(mote.now()) + timing.slot;
    long next = EventQueue.NEVER;
    for (Reservation reservation : plan().reservations()) {
      long window = nextStart(reservation, reading);
      if (window < next) {
        next = window;
        long watch = reservation.role() == Role.RECEIVE ? timing.slotWatch() : 0;
        dozeUntil = mote.clock.timeOf(window + timing.dataPart(wakeTimes().dataWindow()));
        doze.set(mote.clock.timeOf(window + watch));
      }
    }
  }

  private void onDoze() {
    mote.meter.doze(dozeUntil);
    review();
  }

  /** The first start of one of these slots at or after a clock reading. */
  private long nextStart(Reservation reservation, long reading) {
    long next = EventQueue.NEVER;
    int end = reservation.firstSlot() + reservation.slots();
    for (int slot = reservation.firstSlot(); slot < end; slot++) {
      if (keepsToSlots()) {
        next =
            Math.min(next, wakeTimes().nextWindow(reading - afterWindow(slot)) + afterWindow(slot));
      } else if (slot < plan().cycle()) {
        long frame = wakeTimes().nextFrame(reading);
        next =
            Math.min(next, wakeTimes().window(frame + Math.floorMod(slot - frame, plan().cycle())));
      }
    }
    return next;
  }

  private long afterWindow(int slot) {
    return timing.dataPart(mote.site.scenario.mac().dataWindow()) + slot * timing.exchange;
  }

  private @Nullable Role roleIn(long frame) {
    for (Reservation reservation : plan().reservations()) {
      if (reservation.covers(Math.floorMod(frame, plan().cycle()))) {
        return reservation.role();
      }
    }
    return null;
  }

  private SlotPlan plan() {
    return mote.macSettings.slots();
  }

  private WakeTimes wakeTimes() {
    return mote.schedules.wakeTimes();
  }
}
