package io.dormouse.radio.sim;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import org.jspecify.annotations.Nullable;

/**
 * The collection tree: least expected attempts, over the neighbours that each node has heard and
 * does not take for dead. Nodes must find out both on the air, but the routing protocol that would
 * spread the costs is not simulated: it converges at once, without loops and without frames.
 */
final class Routes {
  /** A node that has nothing better keeps trying a neighbour that it takes for dead. */
  private static final double SUSPECT_COST = 1e6;

  private static final double EQUAL = 1e-9;

  private final Site site;
  private final EventQueue.Alarm repair;

  Routes(Site site) {
    this.site = site;
    repair = site.eventQueue.alarm(this::build);
  }

  /** Has the tree built anew, once for all the changes that come close together. */
  void invalidate() {
    if (!repair.isSet()) {
      repair.set(site.eventQueue.nanos() + site.timing.superframe / 10);
    }
  }

  void build() {
    Tree tree = new Tree(site.motes.size());
    tree.grow(true);
    // Whoever is left out was told to take a parent that is below it, or has no route itself.
    tree.grow(false);
    List<Mote> moved = new ArrayList<>();
    for (Mote mote : site.motes) {
      NeighbourLink parent = tree.parents[mote.id];
      boolean adrift = tree.costs[mote.id] >= SUSPECT_COST;
      if (parent != mote.parent || tree.hops[mote.id] != mote.hops || adrift != mote.adrift) {
        moved.add(mote);
      }
      mote.parent = parent;
      mote.hops = tree.hops[mote.id];
      mote.adrift = adrift;
    }
    moved.forEach(Mote::onRouteChanged);
  }

  /** Whether a live node's packets cannot get to the sink as things stand. */
  static boolean cutOff(Mote mote) {
    Mote at = mote;
    while (!at.isSink()) {
      NeighbourLink parent = at.parent;
      if (parent == null
          || !parent.to.alive
          || !parent.to.schedules.reachableBy(requireNonNull(parent.wakeTimes))) {
        return true;
      }
      at = parent.to;
    }
    return false;
  }

  private record Reached(Mote mote, double cost) {}

  /** One run of Dijkstra's algorithm from the sink. */
  private final class Tree {
    final double[] costs;
    final int[] hops;
    final @Nullable NeighbourLink[] parents;
    final boolean[] settled;

    Tree(int nodes) {
      costs = new double[nodes];
      hops = new int[nodes];
      parents = new NeighbourLink[nodes];
      settled = new boolean[nodes];
      Arrays.fill(costs, 1, nodes, Double.POSITIVE_INFINITY);
      Arrays.fill(hops, 1, nodes, Integer.MAX_VALUE);
      settled[0] = true;
    }

    /** Extends the tree. While {@code obeying}, a node that was given a parent takes no other. */
    void grow(boolean obeying) {
      PriorityQueue<Reached> frontier =
          new PriorityQueue<>(
              Comparator.comparingDouble(Reached::cost).thenComparingInt(r -> r.mote().id));
      site.motes.stream()
          .filter(mote -> settled[mote.id])
          .forEach(mote -> offer(mote, obeying, frontier));
      while (!frontier.isEmpty()) {
        Reached next = frontier.remove();
        if (obeying && next.cost() >= SUSPECT_COST) {
          return;
        }
        if (!settled[next.mote().id]) {
          settled[next.mote().id] = true;
          offer(next.mote(), obeying, frontier);
        }
      }
    }

    private void offer(Mote relay, boolean obeying, PriorityQueue<Reached> frontier) {
      for (NeighbourLink down : relay.links) {
        NeighbourLink up = down.back;
        int child = up.from.id;
        if (settled[child] || !up.known() || (obeying && disobeys(up))) {
          continue;
        }
        double cost = costs[relay.id] + 1 / up.roundTrip() + (up.suspect ? SUSPECT_COST : 0);
        NeighbourLink best = parents[child];
        if (best == null
            || cost < costs[child] - EQUAL
            || (cost < costs[child] + EQUAL && preferable(up, best))) {
          costs[child] = cost;
          parents[child] = up;
          hops[child] = hops[relay.id] + 1;
        }
        frontier.add(new Reached(up.from, costs[child]));
      }
    }

    private boolean disobeys(NeighbourLink up) {
      NeighbourLink named = up.from.namedParent;
      return named != null && named != up && named.known() && !named.suspect;
    }

    /** Among equals: the present parent, then the stronger signal, then the higher number. */
    private boolean preferable(NeighbourLink link, NeighbourLink other) {
      NeighbourLink present = link.from.parent;
      if (link == present || other == present) {
        return link == present;
      }
      return link.rssiDbm() != other.rssiDbm()
          ? link.rssiDbm() > other.rssiDbm()
          : link.to.id > other.to.id;
    }
  }
}
