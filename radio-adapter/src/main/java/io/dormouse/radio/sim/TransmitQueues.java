package io.dormouse.radio.sim;

import io.dormouse.config.scenario.RadioProfile;
import io.dormouse.radio.Coordinator.Delivery;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A node's two drop-tail queues: one towards the sink, and errands to particular neighbours. */
final class TransmitQueues {
  /** A coordinator's radio sends once and retries three times. */
  private static final int COORDINATOR_ATTEMPTS = 4;

  private static final int ERRAND_ATTEMPTS = 24;

  final List<QueuedPacket> upward = new ArrayList<>();
  final List<QueuedPacket> errands = new ArrayList<>();

  private final Mote mote;
  private final RadioProfile.Upkeep upkeep;

  TransmitQueues(Mote mote) {
    this.mote = mote;
    upkeep = mote.site.scenario.radio().upkeep();
  }

  void sendUp(QueuedPacket packet) {
    mote.activity.onArrival(packet);
    packet.queuedAt = mote.now();
    packet.marked = packet.critical && mote.eventMode.armed();
    upward.add(placeFor(packet), packet);
    if (upward.size() > upkeep.queueCapacity()) {
      upward.remove(leastValued());
      mote.activity.dropped++;
    }
    if (packet.marked) {
      mote.eventMode.onOwnEvent();
    }
    mote.sender.replan();
  }

  void sendTo(NeighbourLink neighbour, QueuedPacket packet) {
    if (errands.size() >= upkeep.queueCapacity() + mote.links.length) {
      mote.activity.dropped++;
      packet.outcome.accept(Delivery.NOT_SENT);
      return;
    }
    packet.to = neighbour;
    packet.queuedAt = mote.now();
    errands.add(packet);
    mote.sender.replan();
  }

  /** The packet that could follow this one to the same neighbour, if any. */
  @Nullable QueuedPacket after(QueuedPacket packet) {
    for (QueuedPacket other : packet.to == null ? upward : errands) {
      if (other != packet && other.to == packet.to) {
        return other;
      }
    }
    return null;
  }

  void onAcknowledged(QueuedPacket packet) {
    finish(packet, Delivery.ACKNOWLEDGED);
  }

  void onUnanswered(QueuedPacket packet) {
    if (++packet.attempts >= attemptsFor(packet)) {
      if (packet.kind == QueuedPacket.Kind.PACKET) {
        mote.activity.dropped++;
      }
      finish(packet, Delivery.NO_ACK);
    }
  }

  boolean holdsReadings() {
    return upward.stream().anyMatch(QueuedPacket::carriesReading);
  }

  void clear() {
    upward.clear();
    errands.clear();
  }

  private int placeFor(QueuedPacket packet) {
    if (packet.marked || (packet.critical && mote.slots.favoursCritical())) {
      return behindLast(other -> other.critical);
    }
    if (packet.carriesReading()) {
      return upward.size();
    }
    // A control frame overtakes all waiting readings but one, so neither kind starves the other.
    int earliest =
        Math.max(
            1 + behindLast(other -> !other.carriesReading()), behindLast(other -> other.marked));
    return Math.min(upward.size(), earliest);
  }

  private int behindLast(Predicate<QueuedPacket> kind) {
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

  private int attemptsFor(QueuedPacket packet) {
    if (packet.to == null) {
      return upkeep.retryLimit();
    }
    return mote.isSink() && packet.kind == QueuedPacket.Kind.PACKET
        ? COORDINATOR_ATTEMPTS
        : ERRAND_ATTEMPTS;
  }

  private void finish(QueuedPacket packet, Delivery delivery) {
    mote.activity.sampleQueue();
    (packet.to == null ? upward : errands).remove(packet);
    packet.outcome.accept(delivery);
  }
}
