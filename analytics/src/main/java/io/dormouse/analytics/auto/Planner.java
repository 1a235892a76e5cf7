package io.dormouse.analytics.auto;

import io.dormouse.analytics.model.NodeId;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Finds the best settings for a site, and decides which are worth their commands. */
final class Planner {
  /** The least gain in lifetime, or in a branch's total energy, that is worth any upheaval. */
  static final double WORTHWHILE = 1.1;

  /** New routes get a full plan only if a rough reckoning gains this much. */
  private static final double PROMISING = 1.04;

  /** Latency that another plan would cut by less than this is as good as it gets. */
  private static final double FASTER = 1.15;

  private static final double MUCH_MORE = 1.5;

  private final Situation situation;
  private final Changeover changeover;
  private final Patience patience;

  /**
   * The outcome of planning.
   *
   * @param tempted since when a saving has been in sight, for each branch and for new routes
   */
  record Decision(List<Step> steps, List<Prospect> prospects, Map<NodeId, Instant> tempted) {}

  Planner(Situation situation, Changeover changeover, Map<NodeId, Instant> tempted) {
    this.situation = situation;
    this.changeover = changeover;
    patience = new Patience(situation, tempted);
  }

  /** Needs a node that has described its radio. */
  Decision decide() {
    Layout layout = Layout.of(tree(), situation);
    Optional<Layout> rerouted =
        rerouted(layout).filter(other -> patience.isTimeToMove(layout, other));
    Layout chosen = rerouted.orElse(layout);
    Steps steps = new Steps(situation, chosen);
    List<Prospect> prospects = new ArrayList<>();
    for (Layout.Option option : chosen.options()) {
      Optional<String> trouble = trouble(option);
      boolean saves = saves(option);
      boolean moves = option.branch().stations().stream().anyMatch(Station::isMoved);
      boolean go =
          moves
              || trouble.isPresent()
              || (saves && (rerouted.isPresent() || patience.isTimeToSave(option)));
      if (go) {
        steps.adopt(
            option, trouble.orElse(moves ? "routes change" : "a saving repays its commands"));
      } else {
        steps.keep(option);
      }
      prospects.add(go || saves || trouble.isPresent() ? option.best() : option.kept());
    }
    return new Decision(steps.toList(), prospects, patience.tempted());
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
          && best.of(station).rhythm().windows() > MUCH_MORE * station.rhythm.windows()) {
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
            .filter(
                station -> !station.isRelay() && !station.pacesSink() && situation.isAlive(station))
            .anyMatch(leaf -> kept.of(leaf).powerMw() > WORTHWHILE * best.of(leaf).powerMw());
    boolean thrifty = gain >= 1 && kept.powerMw() > WORTHWHILE * best.powerMw();
    return gain > WORTHWHILE || thrifty || idleLeaf;
  }
}
