package io.dormouse.testbed.digimesh;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.Predicate;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;

/** Who hears whom, at the power that each module has now, and what is lost on the way. */
final class Ether {
  static final int HOP_MILLIS = 20;
  private static final int SENSITIVITY_DBM = -100;

  /** As with the factory's MR of 1. */
  private static final int TRIES_PER_HOP = 2;

  /** Within so much of the sensitivity, a link loses ever more. */
  private static final double FADING_DB = 6;

  private final Map<MeshModule, Map<MeshModule, Integer>> pathLossDb = new HashMap<>();
  private final RandomGenerator random;
  private double loss;

  Ether(RandomGenerator random) {
    this.random = random;
  }

  void link(MeshModule a, MeshModule b, int lossDb) {
    pathLossDb.computeIfAbsent(a, unused -> new LinkedHashMap<>()).put(b, lossDb);
    pathLossDb.computeIfAbsent(b, unused -> new LinkedHashMap<>()).put(a, lossDb);
  }

  void lose(double share) {
    loss = share;
  }

  int rssiDbm(MeshModule from, MeshModule to) {
    return from.powerDbm() - pathLossDb.getOrDefault(from, Map.of()).getOrDefault(to, 200);
  }

  /** The listening modules that get one broadcast. */
  List<MeshModule> hearing(MeshModule sender) {
    return around(sender).stream()
        .filter(other -> other.isListening() && arrives(sender, other))
        .toList();
  }

  boolean arrives(MeshModule from, MeshModule to) {
    double margin = Math.min(1, (rssiDbm(from, to) - SENSITIVITY_DBM + 1) / FADING_DB);
    return random.nextDouble() < margin * (1 - loss);
  }

  /** Floods a broadcast for up to NH hops. A module relays it if {@code takes} says so. */
  void flood(MeshModule origin, BiPredicate<MeshModule, MeshModule> takes) {
    Set<MeshModule> reached = new HashSet<>(Set.of(origin));
    List<MeshModule> relays = List.of(origin);
    for (int hop = 0; hop < origin.get("NH") && !relays.isEmpty(); hop++) {
      Deque<MeshModule> next = new ArrayDeque<>();
      for (MeshModule relay : relays) {
        for (MeshModule module : hearing(relay)) {
          if (reached.add(module) && takes.test(relay, module)) {
            next.add(module);
          }
        }
      }
      relays = List.copyOf(next);
    }
  }

  /** The hops that a unicast took, or zero if there is no route or it was lost. */
  int carry(MeshModule from, MeshModule to) {
    List<MeshModule> route = route(from, to, MeshModule::isRouting);
    for (int hop = 1; hop < route.size(); hop++) {
      MeshModule sender = route.get(hop - 1);
      MeshModule receiver = route.get(hop);
      if (IntStream.range(0, TRIES_PER_HOP).noneMatch(attempt -> arrives(sender, receiver))) {
        return 0;
      }
    }
    return Math.max(0, route.size() - 1);
  }

  /** Whether a unicast gets to a module that still hears a neighbour, but is too weak to answer. */
  boolean carriesUnacknowledged(MeshModule from, MeshModule to) {
    return to.isRouting()
        && route(from, to, MeshModule::isRouting).isEmpty()
        && around(to).stream()
            .filter(last -> rssiDbm(to, last) < SENSITIVITY_DBM)
            .filter(last -> rssiDbm(last, to) >= SENSITIVITY_DBM)
            .anyMatch(last -> (last.equals(from) || carry(from, last) > 0) && arrives(last, to));
  }

  /** A shortest route with both its ends, on good links if there is one; empty for none. */
  List<MeshModule> route(MeshModule from, MeshModule to, Predicate<MeshModule> relays) {
    List<MeshModule> good = route(from, to, relays, SENSITIVITY_DBM + (int) FADING_DB);
    return good.isEmpty() ? route(from, to, relays, SENSITIVITY_DBM) : good;
  }

  private List<MeshModule> route(
      MeshModule from, MeshModule to, Predicate<MeshModule> relays, int weakestDbm) {
    Map<MeshModule, MeshModule> previous = new HashMap<>(Map.of(from, from));
    Deque<MeshModule> open = new ArrayDeque<>(List.of(from));
    while (!open.isEmpty() && !previous.containsKey(to)) {
      MeshModule at = open.remove();
      for (MeshModule next : around(at)) {
        // A unicast is acknowledged, so the link must work both ways.
        if (!previous.containsKey(next)
            && relays.test(next)
            && Math.min(rssiDbm(at, next), rssiDbm(next, at)) >= weakestDbm) {
          previous.put(next, at);
          open.add(next);
        }
      }
    }
    Deque<MeshModule> route = new ArrayDeque<>();
    for (MeshModule at = to; previous.containsKey(at); at = previous.remove(at)) {
      route.push(at);
    }
    return route.size() - 1 > from.get("NH") ? List.of() : List.copyOf(route);
  }

  private Set<MeshModule> around(MeshModule module) {
    return pathLossDb.getOrDefault(module, Map.of()).keySet();
  }
}
