package io.dormouse.analytics.auto;

import static java.util.Objects.requireNonNull;

import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Shares out a branch's latency among its relays. All start as wakeful as they can be. Then the one
 * whose battery gains most halves its windows, again and again, until each is held by a target.
 */
final class Pacing {
  /** Ladders that start from one and from these lie about a tenth apart. */
  private static final List<Integer> BASES = List.of(3, 5, 7, 9, 11, 13, 15);

  private static final int HEAD_START = 2;

  /** Where a target is out of reach, the last bit of speed is not worth the batteries. */
  private static final double BEYOND_REACH = 1.25;

  /** A station that needs a command counts as drawing this much more. */
  private static final double UPHEAVAL = 1.04;

  /** Halving the windows for less than this only slows commands and narrows the margins. */
  private static final double LEAST_SAVING = 1.03;

  private final Branch branch;
  private final Map<Station, Choices> choices;
  private final double aim;
  private final Instant now;

  Pacing(Branch branch, Map<Station, Choices> choices, Situation situation) {
    this.branch = branch;
    this.choices = choices;
    aim = 1 - situation.settings().margin();
    now = situation.now();
  }

  Prospect best() {
    Prospect first = descend(1, Rhythm.ALWAYS_ON);
    // The first descent shows how high the others need start.
    int busiest =
        first.lots().values().stream().mapToInt(lot -> lot.rhythm().windows()).max().orElseThrow();
    Stream<Prospect> others =
        BASES.stream().map(base -> descend(base, rungAbove(base, HEAD_START * (long) busiest)));
    return Stream.concat(Stream.of(first), others)
        .min(Comparator.comparingDouble(this::cost))
        .orElseThrow();
  }

  private int rungAbove(int base, long windows) {
    long rung = base;
    while (rung < windows) {
      rung *= 2;
    }
    return rung > branch.stations().get(0).radio.mostWindows() ? Rhythm.ALWAYS_ON : (int) rung;
  }

  private double cost(Prospect prospect) {
    double lateness = Math.max(1, prospect.lateness(prospect.latest()) / aim);
    // Lateness weighs twice, so that saving energy never pays for it.
    return prospect.sum(
        (station, lot) -> {
          double upheaval = lot.rhythm().equals(station.rhythm) ? 1 : UPHEAVAL;
          return Energy.strain(station, lot.powerMw() * upheaval * lateness * lateness);
        });
  }

  private Prospect descend(int base, int ceiling) {
    Map<Station, List<Service>> ladders = new HashMap<>();
    for (Station station : branch.stations()) {
      ladders.put(
          station, usable(station, requireNonNull(choices.get(station)).ladder(base, ceiling)));
    }
    branch.serve(station -> requireNonNull(ladders.get(station)).get(0));
    Map<Station, Double> allowed = new HashMap<>();
    PriorityQueue<Descent> queue =
        new PriorityQueue<>(Comparator.comparingDouble(Descent::relief).reversed());
    for (Station station : branch.stations()) {
      double limit = aim * station.latencyTarget();
      allowed.put(station, station.latency() > limit ? BEYOND_REACH * station.latency() : limit);
      Descent.from(station, requireNonNull(ladders.get(station))).ifPresent(queue::add);
    }
    Predicate<Station> inTime =
        station -> station.latency() <= requireNonNull(allowed.get(station));
    while (!queue.isEmpty()) {
      Descent step = queue.remove();
      if (branch.tryOut(step.station(), step.rungs().get(0), inTime)) {
        Descent.from(step.station(), step.rungs()).ifPresent(queue::add);
      }
    }
    return branch.prospect();
  }

  /**
   * Delivery comes first, so rungs that overflow a queue go. Then the date: rungs too dear for it
   * go, if any is left that reaches it. Latency has what remains.
   */
  private List<Service> usable(Station station, List<Service> ladder) {
    if (ladder.size() == 1) {
      return ladder;
    }
    List<Service> safe = ladder.stream().filter(rung -> !rung.overflows()).toList();
    if (safe.isEmpty()) {
      return ladder.subList(0, 1);
    }
    List<Service> lasting =
        safe.stream()
            .filter(rung -> Energy.lasts(station, Energy.powerMw(station, rung.rhythm()), now))
            .toList();
    return lasting.isEmpty() ? safe : lasting;
  }

  /** A station's step down to the first of the rungs below it. */
  private record Descent(Station station, List<Service> rungs, double relief) {
    static Optional<Descent> from(Station station, List<Service> rungs) {
      if (rungs.size() < 2) {
        return Optional.empty();
      }
      double fromMw = Energy.powerMw(station, rungs.get(0).rhythm());
      double toMw = Energy.powerMw(station, rungs.get(1).rhythm());
      int from = rungs.get(0).rhythm().windows();
      // The top rungs can lie close together, so only a halving is judged.
      if (rungs.get(1).rhythm().windows() <= from / 2 && fromMw < LEAST_SAVING * toMw) {
        return Optional.empty();
      }
      double relief = Energy.strain(station, fromMw) - Energy.strain(station, toMw);
      return Optional.of(new Descent(station, rungs.subList(1, rungs.size()), relief));
    }
  }
}
