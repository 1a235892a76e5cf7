package io.dormouse.radio.sim;

/**
 * Listens for neighbours: at boot, briefly at intervals, and at length while something is missing.
 */
final class Discovery {
  private final Mote mote;
  private final MacTiming timing;
  private final EventQueue.Alarm routine;
  private final EventQueue.Alarm search;
  private long searchPause;
  private long routineUntil;

  Discovery(Mote mote) {
    this.mote = mote;
    timing = mote.site.timing;
    routine = mote.site.eventQueue.alarm(this::listenBriefly);
    search = mote.site.eventQueue.alarm(this::search);
  }

  /** Listens for a whole SYNC period, then makes a schedule unless one was heard. */
  void boot() {
    long until = mote.now() + searchLength();
    routineUntil = until;
    mote.meter.search(until);
    mote.site.eventQueue.at(
        until,
        () -> {
          if (mote.alive && mote.schedules.followed().isEmpty()) {
            mote.join(new Schedule(mote.id, mote.site.random.nextLong(timing.superframe)));
          }
          review();
        });
  }

  void startRoutine() {
    // The jitter lets a search that is shorter than a superframe meet every phase in time.
    long jitter = mote.site.random.nextLong(timing.superframe);
    routine.set(mote.now() + timing.discoveryPeriod - timing.superframe / 2 + jitter);
  }

  /**
   * Starts or ends the search for a way to the sink, or for the schedule that the gateway named.
   */
  void review() {
    boolean missing = mote.alive && (mote.adrift || mote.schedules.awaitsTarget());
    if (missing && !search.isSet() && !mote.schedules.followed().isEmpty()) {
      searchPause = 2 * searchLength();
      search.set(Math.max(mote.now(), routineUntil));
    } else if (!missing && search.isSet()) {
      search.cancel();
      mote.meter.search(routineUntil);
    }
  }

  void switchOff() {
    routine.cancel();
    search.cancel();
  }

  private void listenBriefly() {
    routineUntil = mote.now() + timing.discovery;
    mote.meter.search(routineUntil);
    startRoutine();
  }

  private void search() {
    mote.meter.search(mote.now() + searchLength());
    search.set(mote.now() + searchLength() + searchPause);
    searchPause = Math.min(2 * searchPause, Math.max(timing.discoveryPeriod, 16 * searchLength()));
  }

  private long searchLength() {
    return timing.syncPeriod + timing.superframe;
  }
}
