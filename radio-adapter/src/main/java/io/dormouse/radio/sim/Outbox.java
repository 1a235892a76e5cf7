package io.dormouse.radio.sim;

import io.dormouse.config.scenario.RadioProfile;
import io.dormouse.radio.Coordinator.Delivery;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A node's two drop-tail queues: one towards the sink, and errands to particular neighbours. */
final class Outbox {
  /** A coordinator's radio sends once and retries three times. */
  private static final int COORDINATOR_ATTEMPTS = 4;

  private static final int ERRAND_ATTEMPTS = 24;

  final List<Parcel> upward = new ArrayList<>();
  final List<Parcel> errands = new ArrayList<>();

  private final Mote mote;
  private final RadioProfile.Upkeep upkeep;

  Outbox(Mote mote) {
    this.mote = mote;
    upkeep = mote.site.scenario.radio().upkeep();
  }

  void sendUp(Parcel parcel) {
    mote.activity.onArrival(parcel);
    parcel.queuedAt = mote.now();
    parcel.marked = parcel.critical && mote.eventMode.armed();
    upward.add(placeFor(parcel), parcel);
    if (upward.size() > upkeep.queueCapacity()) {
      upward.remove(leastValued());
      mote.activity.dropped++;
    }
    if (parcel.marked) {
      mote.eventMode.onOwnEvent();
    }
    mote.sender.replan();
  }

  void sendTo(Link neighbour, Parcel parcel) {
    if (errands.size() >= upkeep.queueCapacity() + mote.links.length) {
      mote.activity.dropped++;
      parcel.outcome.accept(Delivery.NOT_SENT);
      return;
    }
    parcel.to = neighbour;
    parcel.queuedAt = mote.now();
    errands.add(parcel);
    mote.sender.replan();
  }

  /** The parcel that could follow this one to the same neighbour, if any. */
  @Nullable Parcel after(Parcel parcel) {
    for (Parcel other : parcel.to == null ? upward : errands) {
      if (other != parcel && other.to == parcel.to) {
        return other;
      }
    }
    return null;
  }

  void onAcknowledged(Parcel parcel) {
    finish(parcel, Delivery.ACKNOWLEDGED);
  }

  void onUnanswered(Parcel parcel) {
    if (++parcel.attempts >= attemptsFor(parcel)) {
      if (parcel.kind == Parcel.Kind.PACKET) {
        mote.activity.dropped++;
      }
      finish(parcel, Delivery.NO_ACK);
    }
  }

  boolean holdsReadings() {
    return upward.stream().anyMatch(Parcel::carriesReading);
  }

  void clear() {
    upward.clear();
    errands.clear();
  }

  private int placeFor(Parcel parcel) {
    if (parcel.marked || (parcel.critical && mote.slots.favoursCritical())) {
      return behindLast(other -> other.critical);
    }
    if (parcel.carriesReading()) {
      return upward.size();
    }
    // A control frame overtakes all waiting readings but one, so neither kind starves the other.
    int earliest =
        Math.max(
            1 + behindLast(other -> !other.carriesReading()), behindLast(other -> other.marked));
    return Math.min(upward.size(), earliest);
  }

  private int behindLast(Predicate<Parcel> kind) {
    int place = upward.size();
    while (place > 0 && !kind.test(upward.get(place - 1))) {
      place--;
    }
    return place;
  }

  /** The newest ordinary reading: an overloaded node must still be able to say so. */
  private int leastValued() {
    int last = upward.size() - 1;
    for (int i = last; i > last / 2; i--) {
      if (upward.get(i).carriesReading() && !upward.get(i).critical) {
        return i;
      }
    }
    return last;
  }

  private int attemptsFor(Parcel parcel) {
    if (parcel.to == null) {
      return upkeep.retryLimit();
    }
    return mote.isSink() && parcel.kind == Parcel.Kind.PACKET
        ? COORDINATOR_ATTEMPTS
        : ERRAND_ATTEMPTS;
  }

  private void finish(Parcel parcel, Delivery delivery) {
    mote.activity.sampleQueue();
    (parcel.to == null ? upward : errands).remove(parcel);
    parcel.outcome.accept(delivery);
  }
}
