package io.dormouse.radio.sim;

import static java.util.Objects.requireNonNull;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** A node's next chance to send: which packet, to whom, when, and by what kind of access. */
final class SendOpportunity {
  /**
   * After this many failures a neighbour's wake times may be stale, so window 0 is tried as well.
   */
  private static final int DOUBT_AFTER = 2;

  /** Short enough for a DATA part of any size, and to be first when the gateway answers. */
  private static final int SHORT_WINDOW = 3;

  long time;
  Access access = Access.WINDOW;

  /** The largest backoff, in slots. */
  int contentionWindow;

  private final Mote mote;
  private @Nullable QueuedPacket packet;
  private @Nullable NeighbourLink link;

  SendOpportunity(Mote mote) {
    this.mote = mote;
  }

  QueuedPacket packet() {
    return requireNonNull(packet);
  }

  NeighbourLink link() {
    return requireNonNull(link);
  }

  /** Looks for the earliest opportunity from a time on, and says whether there is one. */
  boolean find(long from) {
    time = EventQueue.NEVER;
    List<QueuedPacket> errands = mote.queues.errands;
    for (int i = 0; i < errands.size(); i++) {
      considerContending(errands.get(i), requireNonNull(errands.get(i).to), from);
    }
    NeighbourLink parent = mote.parent;
    if (parent != null && !mote.queues.upward.isEmpty()) {
      considerUpward(mote.queues.upward.get(0), parent, from);
    }
    return time != EventQueue.NEVER;
  }

  /** Goes on with another packet over the same link, as a burst does. */
  void continueWith(QueuedPacket next) {
    packet = next;
  }

  private void considerUpward(QueuedPacket head, NeighbourLink parent, long from) {
    long slot = mote.slots.nextSendSlot(from);
    offer(head, parent, slot, Access.RESERVED, 0);
    boolean slotsServe =
        slot != EventQueue.NEVER && parent.failures == 0 && mote.slots.keepsToSlots();
    if (!slotsServe || head.critical) {
      considerContending(head, parent, from);
    }
    if (head.marked) {
      for (NeighbourLink other : mote.links) {
        if (other.known() && !other.suspect && other.to.hops < mote.hops) {
          considerContending(head, other, from);
        }
      }
    }
  }

  private void considerContending(QueuedPacket candidate, NeighbourLink to, long from) {
    long earliest = Math.max(from, to.restUntil);
    if (!candidate.marked) {
      earliest = Math.max(earliest, mote.eventMode.givesWayUntil());
    }
    long clear = Math.max(earliest, Math.max(mote.radio.clearAt(), mote.receiver.busyUntil()));
    WakeTimes wakeTimes = to.wakeTimes;
    if (mote.isSink() && candidate.kind == QueuedPacket.Kind.PACKET) {
      offer(candidate, to, clear, Access.AT_ONCE, SHORT_WINDOW);
    } else if (wakeTimes != null && (wakeTimes.alwaysOn() || clear < to.awakeUntil)) {
      offer(candidate, to, clear, Access.AT_ONCE, widenedWindow(to.failures));
    } else if (wakeTimes != null) {
      long lead = mote.clockSync.lead(to);
      long reading = mote.clock.reading(earliest) + lead;
      if (to.failures >= DOUBT_AFTER) {
        long shared = mote.clock.timeOf(wakeTimes.nextSharedWindow(reading) - lead);
        offer(candidate, to, shared, Access.WINDOW, Math.min(SHORT_WINDOW, wakeTimes.dataWindow()));
      }
      long window =
          mote.clock.timeOf(wakeTimes.window(mote.slots.nextOpenFrame(wakeTimes, reading)) - lead);
      offer(candidate, to, window, Access.WINDOW, wakeTimes.dataWindow());
    }
  }

  /** The node's own window, doubled for each failure up to the one that it was built with. */
  private int widenedWindow(int failures) {
    int own = mote.macSettings.dataWindow();
    int doubled = ((own + 1) << Math.min(failures, 10)) - 1;
    return Math.max(own, Math.min(doubled, mote.site.scenario.mac().dataWindow()));
  }

  private void offer(QueuedPacket candidate, NeighbourLink to, long at, Access kind, int window) {
    if (at < time) {
      time = at;
      packet = candidate;
      link = to;
      access = kind;
      contentionWindow = window;
    }
  }

  enum Access {
    /** Contention as the receiver's DATA part opens. */
    WINDOW,
    /** Contention as soon as the channel is clear, because the receiver is awake. */
    AT_ONCE,
    /** A slot of the link's own, without backoff, RTS or CTS. */
    RESERVED
  }
}
