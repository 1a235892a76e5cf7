package io.dormouse.analytics.auto;

import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeId;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Decides, for one plan, which savings have been in sight for long enough to be taken. */
final class Patience {
  /** A gain from which a saving waits for no longer than the site's patience. */
  private static final double LARGE_GAIN = 1.35;

  /** A saving is taken once it would have paid for its commands this many times. */
  private static final double PAYBACKS = 2;

  /** Any state of a site is taken to last at least this long. */
  private static final double GRANTED_SECONDS = 120;

  /** A command, its answer, the end of probation, and the reports that follow a change. */
  private static final int FRAMES_PER_COMMAND = 6;

  /** Stands for new routes among the branches. It is the broadcast address, which none has. */
  private static final NodeId ROUTES = NodeId.ofShort(0xFFFF);

  private final Situation situation;
  private final Map<NodeId, Instant> temptedBefore;
  private final Map<NodeId, Instant> tempted = new HashMap<>();

  Patience(Situation situation, Map<NodeId, Instant> temptedBefore) {
    this.situation = situation;
    this.temptedBefore = temptedBefore;
  }

  /** Since when each saving that still waits has been in sight. */
  Map<NodeId, Instant> tempted() {
    return tempted;
  }

  boolean isTimeToSave(Layout.Option option) {
    double gain =
        Math.max(
            Energy.gain(option.kept().strain(), option.best().strain()),
            option.kept().powerMw() / option.best().powerMw());
    return isTime(option.branch().id(), option.branch().stations(), gain, paybackSeconds(option));
  }

  boolean isTimeToMove(Layout from, Layout to) {
    List<Station> stations = to.tree().stations();
    double commandsMj =
        stations.stream().filter(Station::isMoved).mapToDouble(Patience::commandMj).sum();
    // New routes save no energy. They take this share of it off the batteries that matter.
    double gain = Energy.gain(from.strain(), to.strain());
    double powerMw = to.options().stream().mapToDouble(option -> option.best().powerMw()).sum();
    return isTime(ROUTES, stations, gain, commandsMj / (powerMw * (gain - 1)));
  }

  /**
   * A saving waits until it would have repaid its commands. Unless it is the first, it also waits
   * in case what it rests on passes, and the smaller it is the longer.
   */
  private boolean isTime(NodeId key, List<Station> stations, double gain, double paybackSeconds) {
    Instant now = situation.now();
    Instant since = temptedBefore.getOrDefault(key, now);
    double stretch =
        Math.max(1, Math.pow((LARGE_GAIN - 1) / (Math.max(Planner.WORTHWHILE, gain) - 1), 2));
    double patience =
        stations.stream().anyMatch(Patience::isTuned)
            ? stretch * Durations.seconds(situation.settings().patience())
            : 0;
    double waited = Durations.seconds(Duration.between(since, now));
    boolean due =
        !situation.forming()
            && stations.stream().noneMatch(this::isInDoubt)
            && waited >= patience
            && waited + GRANTED_SECONDS >= PAYBACKS * paybackSeconds;
    if (!due) {
      tempted.put(key, since);
    }
    return due;
  }

  /** An old report may hide a child, and a relay that does not answer may be in a jam. */
  private boolean isInDoubt(Station station) {
    Watch watch = situation.evidence().watch(station.id());
    return situation.isAlive(station)
        && ((isTuned(station) && watch.isStale())
            || (station.isRelay() && watch.isDeaf(situation.now())));
  }

  /** Whether this policy has set the node before. It alone sets bursts, and on every node. */
  private static boolean isTuned(Station station) {
    Knob<?> mark = station.canSet(Knob.BURST) ? Knob.BURST : Knob.DUTY;
    return station.node.desired().differingFrom(station.node.initial()).has(mark);
  }

  private static double paybackSeconds(Layout.Option option) {
    Prospect kept = option.kept();
    Prospect best = option.best();
    return best.sum((station, lot) -> lot.rhythm().equals(station.rhythm) ? 0 : commandMj(station))
        / best.sum((station, lot) -> Math.max(0, kept.of(station).powerMw() - lot.powerMw()));
  }

  private static double commandMj(Station station) {
    int frames = FRAMES_PER_COMMAND * station.depth;
    return Energy.trafficMw(station.radio, frames, frames, station.link);
  }
}
