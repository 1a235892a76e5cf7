package io.dormouse.analytics.auto;

import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeId;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Finds the best settings for a site, and decides which are worth their commands. */
final class Planner {
  /** The least gain in lifetime, or in a branch's total energy, that is worth any upheaval. */
  private static final double WORTHWHILE = 1.1;

  /** New routes get a full plan only if a rough reckoning gains this much. */
  private static final double PROMISING = 1.04;

  /** A gain from which a saving waits for no longer than the site's patience. */
  private static final double LARGE_GAIN = 1.35;

  /** A saving is taken once it would have paid for its commands this many times. */
  private static final double PAYBACKS = 2;

  /** Any state of a site is taken to last at least this long. */
  private static final double GRANTED_SECONDS = 120;

  /** A command, its answer, the end of probation, and the reports that follow a change. */
  private static final int FRAMES_PER_COMMAND = 6;

  /** Latency that another plan would cut by less than this is as good as it gets. */
  private static final double FASTER = 1.15;

  /** Stands for new routes among the branches. It is the broadcast address, which none has. */
  private static final NodeId ROUTES = NodeId.ofShort(0xFFFF);

  private final Situation situation;
  private final Changeover changeover;
  private final Map<NodeId, Instant> temptedBefore;
  private final Map<NodeId, Instant> tempted = new HashMap<>();

  /**
   * The outcome of planning.
   *
   * @param tempted since when a saving has been in sight, for each branch and for new routes
   */
  record Decision(List<Step> steps, List<Prospect> prospects, Map<NodeId, Instant> tempted) {}

  Planner(Situation situation, Changeover changeover, Map<NodeId, Instant> temptedBefore) {
    this.situation = situation;
    this.changeover = changeover;
    this.temptedBefore = temptedBefore;
  }

  /** Needs a node that has described its radio. */
  Decision decide() {
    Layout layout = Layout.of(tree(), situation);
    Optional<Layout> rerouted = rerouted(layout).filter(other -> isTimeToMove(layout, other));
    Layout chosen = rerouted.orElse(layout);
    Steps steps = new Steps(situation, chosen);
    List<Prospect> prospects = new ArrayList<>();
    for (Layout.Option option : chosen.options()) {
      Optional<String> trouble = trouble(option);
      boolean saves = saves(option);
      boolean moves = option.branch().stations().stream().anyMatch(Station::isMoved);

      boolean go =
          moves || trouble.isPresent() || (saves && (rerouted.isPresent() || isTimeToSave(option)));
      if (go) {
        steps.adopt(
            option, trouble.orElse(moves ? "routes change" : "a saving repays its commands"));
      } else {
        steps.keep(option);
      }
      prospects.add(go || saves || trouble.isPresent() ? option.best() : option.kept());
    }
    return new Decision(steps.toList(), prospects, tempted);
  }

  private Tree tree() {
    return Tree.of(situation, changeover::goal).orElseThrow();
  }

  private Optional<Layout> rerouted(Layout layout) {
    Tree tree = tree();
    if (situation.forming()
        || layout.options().isEmpty()
        || new Rerouting(tree, situation, layout.relayListeningMw()).improve() < PROMISING) {
      return Optional.empty();
    }
    Layout other = Layout.of(tree, situation);
    boolean better =
        Energy.gain(layout.strain(), other.strain()) > WORTHWHILE
            && other.lateness() <= Math.max(alarm(), layout.lateness());
    return better ? Optional.of(other) : Optional.empty();
  }

  /** Why a branch cannot stay as it is, if the best plan would do better. */
  private Optional<String> trouble(Layout.Option option) {
    Prospect kept = option.kept();
    Prospect best = option.best();
    Station late = null;
    for (Station station : option.branch().stations()) {
      if (station.welcomes
          && best.of(station).rhythm().windows() > 1.5 * station.rhythm.windows()) {
        return Optional.of("nodes behind " + station.id() + " are not getting through");
      }
      if (kept.of(station).overflows() && !best.of(station).overflows()) {
        return Optional.of("queues towards " + station.parent.id() + " could overflow");
      }
      if (!lasts(kept, station) && lasts(best, station)) {
        return Optional.of("the battery of " + station.id() + " would not reach its date");
      }
      int window = kept.of(station).rhythm().dataWindow();
      if (window < situation.evidence().clocks().leastWindow()
          && window < best.of(station).rhythm().dataWindow()) {
        return Optional.of("packets miss narrow windows, as if clocks were off");
      }
      double lateness = kept.lateness(station);
      if (lateness > alarm()
          && (best.lateness(station) <= 1 - situation.settings().margin()
              || lateness > FASTER * best.lateness(station))
          && (late == null || lateness > kept.lateness(late))) {
        late = station;
      }
    }
    return Optional.ofNullable(late).map(station -> Words.late(station, kept));
  }

  /** Two thirds of the margin is there to be used up before anything is changed. */
  private double alarm() {
    return 1 - situation.settings().margin() / 3;
  }

  private boolean lasts(Prospect prospect, Station station) {
    return Energy.lasts(station, prospect.of(station).powerMw(), situation.now());
  }

  private boolean saves(Layout.Option option) {
    Prospect kept = option.kept();
    Prospect best = option.best();
    double gain = Energy.gain(kept.strain(), best.strain());

    boolean idleLeaf =
        option.branch().stations().stream()
            .filter(station -> !station.isRelay() && !station.pacesSink() && isAlive(station))
            .anyMatch(leaf -> kept.of(leaf).powerMw() > WORTHWHILE * best.of(leaf).powerMw());
    boolean thrifty = gain >= 1 && kept.powerMw() > WORTHWHILE * best.powerMw();
    return gain > WORTHWHILE || thrifty || idleLeaf;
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

  private boolean isTimeToSave(Layout.Option option) {
    double gain =
        Math.max(
            Energy.gain(option.kept().strain(), option.best().strain()),
            option.kept().powerMw() / option.best().powerMw());
    return isTime(option.branch().id(), option.branch().stations(), gain, paybackSeconds(option));
  }

  private boolean isTimeToMove(Layout from, Layout to) {
    List<Station> stations = to.tree().stations();
    double commandsMj =
        stations.stream().filter(Station::isMoved).mapToDouble(Planner::commandMj).sum();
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
    double stretch = Math.max(1, Math.pow((LARGE_GAIN - 1) / (Math.max(WORTHWHILE, gain) - 1), 2));
    double patience =
        stations.stream().anyMatch(Planner::isTuned)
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
    return isAlive(station)
        && ((isTuned(station) && watch.isStale())
            || (station.isRelay() && watch.isDeaf(situation.now())));
  }

  private boolean isAlive(Station station) {
    return !situation.evidence().watch(station.id()).isOverdue(situation.now());
  }

  /** Whether this policy has set the node before. It alone sets bursts, and on every node. */
  private static boolean isTuned(Station station) {
    Knob<?> mark = station.canSet(Knob.BURST) ? Knob.BURST : Knob.DUTY;
    return station.node.desired().differingFrom(station.node.initial()).has(mark);
  }
}
