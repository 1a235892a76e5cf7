package io.dormouse.radio.sim;

import io.dormouse.analytics.model.Neighbour;
import io.dormouse.analytics.model.NodeId;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** What a node makes of the frames that it hears, and of the answers that it misses. */
final class Neighbours {
  private static final int LEAST_FAILURES_TO_SUSPECT = 8;

  /** A neighbour is suspected once so many failures in a row would be this unlikely. */
  private static final double FALSE_ALARM = 1e-4;

  private static final int SYNCS_MISSED_TO_FORGET = 16;

  private final Mote mote;
  private final MacTiming timing;

  Neighbours(Mote mote) {
    this.mote = mote;
    timing = mote.site.timing;
  }

  void onHeard(NeighbourLink link) {
    WakeTimes announced = link.to.schedules.wakeTimes();
    boolean newRoute = link.wakeTimes == null || link.suspect;
    boolean news = newRoute || !announced.equals(link.wakeTimes);
    link.heardAt = mote.now();
    link.failingSince = mote.now();
    if (!news || !(announced.schedule().exists() || announced.alwaysOn())) {
      return;
    }
    link.wakeTimes = announced;
    link.suspect = false;
    link.failures = 0;
    link.restUntil = 0;
    if (newRoute) {
      mote.site.routes.invalidate();
    }
    mote.onNewsOf(link);
  }

  void onAnswered(NeighbourLink link) {
    link.failures = 0;
  }

  void onUnanswered(NeighbourLink link) {
    if (link.failures++ == 0) {
      link.failingSince = mote.now();
    }
    link.awakeUntil = 0;
    // Two superframes give window 0 its chance to correct stale wake times.
    boolean silent = mote.now() - link.failingSince > 2 * timing.superframe;
    if (silent
        && !link.suspect
        && !link.to.isSink()
        && link.failures >= LEAST_FAILURES_TO_SUSPECT
        && Math.pow(1 - link.roundTrip(), link.failures) < FALSE_ALARM) {
      link.suspect = true;
      mote.site.routes.invalidate();
    }
  }

  /** Whether the neighbour is known, and has not been silent for longer than can be explained. */
  boolean present(NeighbourLink link) {
    WakeTimes wakeTimes = link.wakeTimes;
    if (wakeTimes == null || link.suspect || !link.usable()) {
      return false;
    }
    return wakeTimes.alwaysOn()
        || link == mote.parent
        || mote.now() - link.heardAt < SYNCS_MISSED_TO_FORGET * timing.syncPeriod;
  }

  /** The primary schedules of the neighbours. */
  Stream<Schedule> schedules() {
    return Arrays.stream(mote.links)
        .filter(this::present)
        .map(NeighbourLink::schedule)
        .filter(Schedule::exists);
  }

  /** The strongest first. */
  List<Neighbour> describe(int most) {
    return Arrays.stream(mote.links)
        .filter(this::present)
        .sorted(Comparator.comparingInt(NeighbourLink::rssiDbm).reversed())
        .limit(most)
        .map(
            link ->
                new Neighbour(
                    link.to.address,
                    link.rssiDbm(),
                    link.schedule().exists()
                        ? NodeId.ofShort(link.schedule().synchronizer())
                        : null))
        .toList();
  }
}
