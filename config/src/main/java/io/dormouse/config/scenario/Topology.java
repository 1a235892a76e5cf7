package io.dormouse.config.scenario;

import java.util.List;

/** Where the nodes stand and who hears whom. Node 0 is the sink, and is counted. */
public sealed interface Topology {
  /** Short addresses end at fffd. */
  int MAX_NODES = 0xFFFE;

  int nodes();

  private static void check(long nodes, double metres, String key) {
    Require.that(nodes >= 2 && nodes <= MAX_NODES, "a topology has 2 to " + MAX_NODES + " nodes");
    Require.positive(metres, key);
  }

  /** How far a full-power frame can be decoded, and how far it is sensed and disturbs others. */
  record Reach(double rangeMetres, double carrierSenseMetres) {
    public Reach {
      Require.positive(rangeMetres, "range");
      Require.that(carrierSenseMetres >= rangeMetres, "carrier-sense must not be less than range");
    }

    private void checkCovers(double metres, String key) {
      Require.that(
          metres <= rangeMetres, key + " must not exceed range, or no node reaches the sink");
    }
  }

  /** A line with the sink at one end. */
  record Chain(int nodes, double spacingMetres, Reach reach) implements Topology {
    public Chain {
      check(nodes, spacingMetres, "spacing");
      reach.checkCovers(spacingMetres, "spacing");
    }
  }

  /** A circle around the sink. */
  record Star(int nodes, double radiusMetres, Reach reach) implements Topology {
    public Star {
      check(nodes, radiusMetres, "radius");
      reach.checkCovers(radiusMetres, "radius");
    }
  }

  /** Rows and columns, numbered row by row from the sink in a corner. */
  record Grid(int rows, int columns, double spacingMetres, Reach reach) implements Topology {
    public Grid {
      Require.positive(rows, "rows");
      check((long) rows * columns, spacingMetres, "spacing");
      reach.checkCovers(spacingMetres, "spacing");
    }

    @Override
    public int nodes() {
      return rows * columns;
    }
  }

  /** Nodes scattered by the run's seed over a square around the sink, all connected. */
  record Scattered(int nodes, double sideMetres, Reach reach) implements Topology {
    public Scattered {
      check(nodes, sideMetres, "side");
    }
  }

  /** Measured links. If the sink has no outgoing ones, its incoming ones are mirrored. */
  record Links(List<Link> links) implements Topology {
    public Links {
      links = List.copyOf(links);
      Require.that(
          links.stream().anyMatch(l -> l.receiver() == 0 && l.sender() != 0 && l.delivery() > 0),
          "no link leads to node 0, the sink");
    }

    @Override
    public int nodes() {
      return 1 + links.stream().mapToInt(l -> Math.max(l.sender(), l.receiver())).max().orElse(0);
    }
  }

  /** The probability that one node's frame reaches another on a quiet channel. */
  record Link(int sender, int receiver, double delivery) {
    public Link {
      Require.that(
          Math.min(sender, receiver) >= 0 && Math.max(sender, receiver) < MAX_NODES,
          "node numbers lie between 0 and " + (MAX_NODES - 1));
      Require.that(delivery >= 0 && delivery <= 1, "a probability lies between 0 and 1");
    }
  }
}
