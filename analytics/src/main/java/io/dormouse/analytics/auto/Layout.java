package io.dormouse.analytics.auto;

import static java.util.Objects.requireNonNull;

import io.dormouse.analytics.model.Knob;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** One tree, with each of its branches as it is and at its best. */
record Layout(Tree tree, List<Option> options, Map<Station, Choices> choices) {
  /** Enough to empty most queues, without holding the channel for long. */
  private static final int BURST = 32;

  /** A leaf starts to stand by only with this much life to spare, so that it can go on. */
  private static final double SPARE = 1.3;

  record Option(Branch branch, Prospect kept, Prospect best) {}

  static Layout of(Tree tree, Situation situation) {
    List<Branch> branches = tree.branches().stream().map(Branch::new).toList();
    List<Prospect> kept = branches.stream().map(Branch::asItIs).toList();
    Stagger stagger = new Stagger(tree);
    Map<Station, Choices> choices = new HashMap<>();
    for (Station station : tree.stations()) {
      choices.put(station, new Choices(station, stagger.lead(station), situation));
      if (station.canSet(Knob.BURST)) {
        station.burst = Math.min(BURST, situation.limits().longestBurst());
      }
    }
    tree.sink.service = Service.of(tree.sink, tree.sink.rhythm);
    List<Option> options = new ArrayList<>();
    for (int i = 0; i < branches.size(); i++) {
      Branch branch = branches.get(i);
      options.add(new Option(branch, kept.get(i), new Pacing(branch, choices, situation).best()));
    }
    double firstDeath =
        options.stream().mapToDouble(option -> option.best().firstDeathSeconds()).min().orElse(0);
    options.replaceAll(
        option ->
            new Option(
                option.branch(),
                option.kept(),
                option.best().with(leaf -> standby(leaf, choices, firstDeath, situation))));
    return new Layout(tree, options, choices);
  }

  /** A leaf that an orphan could turn to stands by, if it will outlive the site all the same. */
  private static Optional<Rhythm> standby(
      Station station, Map<Station, Choices> choices, double firstDeath, Situation situation) {
    if (station.isRelay()
        || station.pacesSink()
        || station.welcomes
        || station.neighbours.stream()
            .noneMatch(other -> other.depth >= Math.max(2, station.depth))) {
      return Optional.empty();
    }
    Rhythm rhythm = requireNonNull(choices.get(station)).standby().rhythm();
    double powerMw = Energy.powerMw(station, rhythm);
    double spare = rhythm.windows() == station.rhythm.windows() ? 1 : SPARE;
    boolean affordable =
        Energy.lifetimeSeconds(station, powerMw) >= spare * firstDeath
            && Energy.lasts(station, powerMw, situation.now());
    return affordable ? Optional.of(rhythm) : Optional.empty();
  }

  double strain() {
    return options.stream().mapToDouble(option -> option.best().strain()).sum();
  }

  /** The worst latency, as a multiple of its target. */
  double lateness() {
    return options.stream()
        .mapToDouble(option -> option.best().lateness(option.best().latest()))
        .max()
        .orElse(0);
  }

  /** What a relay spends on listening, on average. */
  double relayListeningMw() {
    return options.stream()
        .flatMap(option -> option.best().lots().entrySet().stream())
        .filter(lot -> lot.getKey().isRelay())
        .mapToDouble(lot -> Energy.listeningMw(lot.getKey().radio, lot.getValue().rhythm()))
        .average()
        .orElse(0);
  }
}
