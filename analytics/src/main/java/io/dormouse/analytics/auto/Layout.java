package io.dormouse.analytics.auto;

import io.dormouse.analytics.model.Knob;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** One tree, with each of its branches as it is and at its best. */
record Layout(Tree tree, List<Option> options, Map<Station, Choices> choices) {
  /** Enough to empty most queues, without holding the channel for long. */
  private static final int BURST = 32;

  record Option(Branch branch, Prospect kept, Prospect best) {}

  static Layout of(Tree tree, Situation situation) {
    List<Branch> branches = tree.branches().stream().map(Branch::new).toList();
    List<Prospect> kept = branches.stream().map(Branch::asItIs).toList();
    Stagger stagger = new Stagger(tree);
    Map<Station, Choices> choices = new HashMap<>();
    for (Station station : tree.stations()) {
      choices.put(station, new Choices(station, stagger.lead(station), situation.limits()));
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
    return new Layout(tree, options, choices);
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
