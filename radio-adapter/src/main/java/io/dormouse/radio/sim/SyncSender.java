package io.dormouse.radio.sim;

import java.util.List;

/** Sends a node's SYNC once in each period, on every schedule that it follows. */
final class SyncSender {
  private final Mote mote;
  private final MacTiming timing;
  private final EventQueue.Alarm alarm;
  private long roundDue;
  private int turn;

  SyncSender(Mote mote) {
    this.mote = mote;
    timing = mote.site.timing;
    alarm = mote.site.eventQueue.alarm(this::onSlot);
  }

  void startAt(long time) {
    roundDue = time;
    turn = 0;
    plan(time);
  }

  /** Brings the next SYNC forward, as the node has news. */
  void announceSoon() {
    long soon = mote.now() + mote.site.random.nextLong(timing.superframe);
    startAt(Math.max(mote.now(), Math.min(roundDue, soon)));
  }

  void switchOff() {
    alarm.cancel();
  }

  /** Draws a slot in the next SYNC part that all known neighbours have open. */
  private void plan(long from) {
    WakeTimes own = mote.schedules.wakeTimes();
    int shared = own.syncWindows();
    int window = own.syncWindow();
    for (NeighbourLink link : mote.links) {
      WakeTimes other = link.wakeTimes;
      if (other != null && !other.alwaysOn()) {
        shared = gcd(shared, other.syncWindows());
        window = Math.min(window, other.syncWindow());
      }
    }
    List<Schedule> followed = mote.schedules.followed();
    long part = timing.syncPart(window);
    WakeTimes common = own.on(followed.get(turn % followed.size()), shared);
    long partStart = common.nextWindow(mote.clock.reading(from) + part) - part;
    long backoff = timing.difs + mote.site.random.nextInt(window + 1) * timing.slot;
    alarm.set(mote.clock.timeOf(partStart + backoff));
  }

  private void onSlot() {
    long now = mote.now();
    if (!mote.sender.idle() || mote.receiver.busyUntil() > now || mote.radio.clearAt() > now) {
      plan(now);
      return;
    }
    if (anyoneSleeps()) {
      mote.radio.broadcastSync();
      mote.meter.work(mote.radio.sendingUntil(), Cause.SYNC);
    }
    if (++turn < mote.schedules.followed().size()) {
      plan(now);
      return;
    }
    // A round that came late is not made up for.
    long next = roundDue + timing.syncPeriod;
    startAt(next > now ? next : now + mote.site.random.nextLong(timing.syncPeriod));
    mote.onSyncPeriod();
  }

  /** A network that started whole and never sleeps has nothing to announce. */
  private boolean anyoneSleeps() {
    if (!mote.schedules.wakeTimes().alwaysOn()) {
      return true;
    }
    for (NeighbourLink link : mote.links) {
      if (link.usable() && (link.wakeTimes == null || link.suspect || !link.wakeTimes.alwaysOn())) {
        return true;
      }
    }
    return false;
  }

  private static int gcd(int a, int b) {
    return b == 0 || a == b ? a : gcd(b, a % b);
  }
}
