package io.dormouse.radio.sim;

import static java.util.Objects.requireNonNull;

import io.dormouse.config.scenario.RadioProfile.Power;
import io.dormouse.config.scenario.Scenario;
import io.dormouse.config.scenario.Topology;
import io.dormouse.config.scenario.Topology.Reach;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.SortedMap;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Turns a topology into positions, and into the radio paths between them. */
final class Placement {
  /** Measured links span this much signal, from never delivering to always. */
  private static final double GREY_ZONE_DB = 10;

  /** A link of exactly the range must not be lost to rounding. */
  private static final double ROUNDING_DB = 1e-6;

  private static final int DRAWS_PER_NODE = 1000;
  private static final double RING_METRES = 10;

  private final Power power;
  private final double quiet;
  private final List<Point> positions = new ArrayList<>();
  private final List<SortedMap<Integer, Path>> paths = new ArrayList<>();
  private final HeapNeed need;
  private int pairs;

  Placement(Scenario scenario, SplittableRandom random) {
    need = new HeapNeed(scenario);
    power = scenario.radio().power();
    quiet = 1 - scenario.linkLoss();
    Topology topology = scenario.topology();
    int nodes = topology.nodes();
    for (int i = 0; i < nodes; i++) {
      paths.add(new TreeMap<>());
    }
    if (topology instanceof Topology.Chain chain) {
      placeInRows(nodes, nodes, chain.spacingMetres());
      connect(chain.reach());
    } else if (topology instanceof Topology.Grid grid) {
      placeInRows(nodes, grid.columns(), grid.spacingMetres());
      connect(grid.reach());
    } else if (topology instanceof Topology.Star star) {
      placeInRing(nodes, star.radiusMetres());
      connect(star.reach());
    } else if (topology instanceof Topology.Scattered scattered) {
      scatter(scattered, random);
      connect(scattered.reach());
    } else if (topology instanceof Topology.Links table) {
      placeInRing(nodes, RING_METRES);
      connect(table.links());
    }
  }

  /** What a run on it needs at worst. */
  long heapBytes() {
    return need.bytes(pairs);
  }

  Point position(int node) {
    return positions.get(node);
  }

  /** By receiver. Every path has one back, if only {@link Path#NONE}. */
  SortedMap<Integer, Path> pathsFrom(int node) {
    return paths.get(node);
  }

  /** The node that is the most hops from the sink, and of those the last. */
  int farthest() {
    Set<Integer> reached = new HashSet<>(List.of(0));
    List<Integer> ring = List.of(0);
    int farthest = paths.size() - 1;
    while (true) {
      ring =
          ring.stream()
              .flatMap(from -> pathsFrom(from).keySet().stream().filter(to -> isUsable(from, to)))
              .filter(reached::add)
              .toList();
      if (ring.isEmpty()) {
        return farthest;
      }
      farthest = Collections.max(ring);
    }
  }

  private boolean isUsable(int a, int b) {
    return requireNonNull(pathsFrom(a).get(b)).delivery()
            * requireNonNull(pathsFrom(b).get(a)).delivery()
        >= NeighbourLink.LEAST_USABLE;
  }

  private void placeInRows(int nodes, int columns, double spacing) {
    for (int i = 0; i < nodes; i++) {
      int row = i / columns;
      positions.add(new Point((i % columns) * spacing, row * spacing));
    }
  }

  private void placeInRing(int nodes, double radius) {
    Point centre = new Point(0, 0);
    positions.add(centre);
    for (int i = 1; i < nodes; i++) {
      positions.add(centre.towards(2 * Math.PI * (i - 1) / (nodes - 1), radius));
    }
  }

  /** Draws all nodes evenly, then draws again those that the sink cannot reach. */
  private void scatter(Topology.Scattered site, SplittableRandom random) {
    double half = site.sideMetres() / 2;
    double range = site.reach().rangeMetres();
    Supplier<Point> anywhere =
        () -> new Point(random.nextDouble(-half, half), random.nextDouble(-half, half));
    List<Point> apart = new ArrayList<>(Stream.generate(anywhere).limit(site.nodes() - 1).toList());
    positions.add(new Point(0, 0));
    for (int reached = 0; reached < site.nodes(); reached++) {
      if (reached == positions.size()) {
        Point last = positions.get(reached - 1);
        apart.remove(apart.size() - 1);
        positions.add(
            Stream.generate(anywhere)
                .limit(DRAWS_PER_NODE)
                .filter(point -> positions.stream().anyMatch(p -> p.distanceTo(point) <= range))
                .findFirst()
                .orElseGet(() -> last.towards(random.nextDouble(2 * Math.PI), range / 2)));
      }
      Point relay = positions.get(reached);
      apart.removeIf(point -> relay.distanceTo(point) <= range && positions.add(point));
    }
    // Numbers must say nothing about the distance from the sink.
    Collections.shuffle(positions.subList(1, positions.size()), new Random(random.nextLong()));
  }

  private void connect(Reach reach) {
    double sensedBelow = marginDb(reach, reach.carrierSenseMetres());
    for (int a = 0; a < positions.size(); a++) {
      for (int b = 0; b < a; b++) {
        double metres = positions.get(a).distanceTo(positions.get(b));
        if (metres <= reach.carrierSenseMetres() * (1 + 1e-9)) {
          need.check(++pairs);
          double margin = marginDb(reach, metres) + ROUNDING_DB;
          Path path =
              new Path(
                  power.sensitivityDbm() + margin,
                  margin >= 0 ? quiet : 0,
                  margin,
                  margin - sensedBelow,
                  false);
          paths.get(a).put(b, path);
          paths.get(b).put(a, path);
        }
      }
    }
  }

  private double marginDb(Reach reach, double metres) {
    double nearest = reach.rangeMetres() / 100;
    return 10
        * power.pathLossExponent()
        * Math.log10(reach.rangeMetres() / Math.max(nearest, metres));
  }

  private void connect(List<Topology.Link> links) {
    boolean mirror = links.stream().noneMatch(link -> link.sender() == 0 && link.delivery() > 0);
    for (Topology.Link link : links) {
      if (link.delivery() > 0 && link.sender() != link.receiver()) {
        double margin = GREY_ZONE_DB * link.delivery();
        Path path =
            new Path(
                power.sensitivityDbm() + margin, link.delivery() * quiet, margin, margin, true);
        if (paths.get(link.sender()).put(link.receiver(), path) == null) {
          need.check(++pairs);
        }
        paths
            .get(link.receiver())
            .putIfAbsent(link.sender(), mirror && link.receiver() == 0 ? path : Path.NONE);
      }
    }
  }

  /** A place, in metres. */
  record Point(double x, double y) {
    double distanceTo(Point other) {
      return Math.sqrt((x - other.x) * (x - other.x) + (y - other.y) * (y - other.y));
    }

    Point towards(double angle, double metres) {
      return new Point(x + metres * Math.cos(angle), y + metres * Math.sin(angle));
    }
  }

  /**
   * What becomes of a full-power frame on its way to one receiver.
   *
   * @param decodedDb how much weaker it could be and still be decoded
   * @param sensedDb how much weaker it could be and still be sensed
   * @param fades whether delivery falls evenly over {@code decodedDb}, rather than at its end
   */
  record Path(double rssiDbm, double delivery, double decodedDb, double sensedDb, boolean fades) {
    static final Path NONE = new Path(-200, 0, -1, -1, false);

    double deliveryWeakenedBy(double db) {
      if (db > decodedDb) {
        return 0;
      }
      return fades ? delivery * (1 - db / decodedDb) : delivery;
    }
  }
}
