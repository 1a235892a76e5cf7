package io.dormouse.analytics.auto;

import static java.util.Objects.requireNonNull;

import io.dormouse.analytics.model.Battery;
import io.dormouse.analytics.model.Capabilities;
import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.Neighbour;
import io.dormouse.analytics.model.Node;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.model.Report;
import io.dormouse.analytics.model.Targets;
import io.dormouse.analytics.model.Traffic;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.stream.Stream;

/** The collection tree of the nodes that have a known route, with their traffic and batteries. */
final class Tree {
  /** Two alkaline AA cells, for a site where no node states its battery. */
  private static final double USUAL_JOULES = 27_000;

  private static final double LEAST_CHARGE = 0.005;

  final Station sink;
  private final Map<NodeId, Station> stations = new LinkedHashMap<>();
  private final LinkQuality links = new LinkQuality();
  private final Situation situation;

  private Tree(Situation situation, Station sink) {
    this.situation = situation;
    this.sink = sink;
  }

  /** The tree that would stand under some settings; empty until a node has described its radio. */
  static Optional<Tree> of(Situation situation, Function<Node, NodeSettings> settings) {
    List<Node> nodes = situation.reporting();
    return nodes.stream()
        .filter(node -> node.capabilities().radio() != null)
        .min(Comparator.comparing(node -> requireNonNull(node.report()).hops()))
        .map(
            typical -> {
              Tree tree = new Tree(situation, sinkLike(typical, situation));
              tree.grow(nodes, typical, settings);
              return tree;
            });
  }

  /** All but the sink, each before its children. */
  List<Station> stations() {
    List<Station> all = sink.subtree();
    return all.subList(1, all.size());
  }

  /** The tops of the parts that can be planned apart: all of it, if the sink sleeps. */
  List<Station> branches() {
    return sink.rhythm.alwaysOn() || !sink.isRelay() ? sink.children : List.of(sink);
  }

  /** The chance of a handshake with a neighbour; empty if nothing is known of links that weak. */
  OptionalDouble link(Station from, Station to) {
    Report report = requireNonNull(from.node.report());
    if (to.id().equals(report.parent())) {
      LinkRecord own = situation.evidence().watch(from.id()).link();
      return OptionalDouble.of(links.success(report.rssiDbm(), own));
    }
    return report.neighbours().stream()
        .filter(other -> other.id().equals(to.id()) && links.covers(other.rssiDbm()))
        .mapToDouble(other -> links.success(other.rssiDbm(), LinkRecord.NONE))
        .findFirst();
  }

  /** Works out all that follows from who forwards to whom. */
  void settle() {
    Evidence evidence = situation.evidence();
    List<Station> order = stations();
    for (Station station : order) {
      Station parent = station.parent;
      station.depth = parent.depth + 1;
      station.load = station.rate;
      station.welcomes = evidence.watch(station.id()).holdsUpStrangers(situation.now());
      station.link = link(station, parent).orElseGet(() -> links.success(null, LinkRecord.NONE));
      station.overheadMw =
          (parent.isSink() ? evidence.firstHops() : evidence.others()).milliwatts();
    }
    for (int i = order.size() - 1; i >= 0; i--) {
      Station station = order.get(i);
      station.parent.load += station.load;
      station.parent.welcomes |= station.welcomes;
    }
    for (Station top : branches()) {
      top.subtree().forEach(station -> station.correction = evidence.correction(top.id()));
    }
    sink.subtree().forEach(station -> station.hiddenShare = hiddenShare(station));
    sink.service = Service.of(sink, sink.rhythm);
  }

  private static double hiddenShare(Station receiver) {
    int count = receiver.children.size();
    int heard = 0;
    for (Station child : receiver.children) {
      for (Station other : child.neighbours) {
        heard += other.parent == receiver && other != receiver ? 1 : 0;
      }
    }
    return count < 2 ? 0 : Math.max(0, 1 - heard / (count * (count - 1.0)));
  }

  private void grow(List<Node> nodes, Node typical, Function<Node, NodeSettings> settings) {
    for (Node node : nodes) {
      Node described = node.capabilities().radio() == null ? typical : node;
      Watch watch = situation.evidence().watch(node.id());
      Station station =
          watch.isDeaf(situation.now())
              ? new Station(node, radio(described), node.confirmed(), knob -> false)
              : new Station(node, radio(described), settings.apply(node), situation::allows);
      station.rate = watch.rate();
      station.joulesLeft = joulesLeft(node, typical);
      stations.put(node.id(), station);
      links.add(requireNonNull(node.report()).rssiDbm(), watch.link());
    }
    for (Station station : stations.values()) {
      NodeId parentId = parentOf(station);
      Station parent = parentId.equals(sink.id()) ? sink : stations.get(parentId);
      if (parent != null && parent != station) {
        station.parent = parent;
        station.formerParent = parent;
        parent.children.add(station);
      }
    }
    List<Station> routed = stations();
    for (int i = routed.size() - 1; i >= 0; i--) {
      Station station = routed.get(i);
      if (!station.isRelay() && situation.evidence().watch(station.id()).isGone(situation.now())) {
        station.parent.children.remove(station);
      }
    }
    stations.clear();
    stations().forEach(station -> stations.put(station.id(), station));
    for (Station station : stations.values()) {
      for (Neighbour neighbour : requireNonNull(station.node.report()).neighbours()) {
        Optional.ofNullable(stations.get(neighbour.id())).ifPresent(station.neighbours::add);
      }
    }
    settle();
  }

  /** The parent that a node is told to take, until its own report says what became of that. */
  private static NodeId parentOf(Station station) {
    Node node = station.node;
    Optional<NodeId> named = station.settings.get(Knob.PARENT);
    boolean reportKnows = node.settled() && named.equals(node.confirmed().get(Knob.PARENT));
    return named
        .filter(id -> !reportKnows && !id.equals(node.id()))
        .orElse(requireNonNull(node.report()).parent());
  }

  private static double joulesLeft(Node node, Node typical) {
    double capacity = capacity(node).or(() -> capacity(typical)).orElse(USUAL_JOULES);
    return capacity * Math.max(LEAST_CHARGE, Objects.requireNonNullElse(node.charge(), 1.0));
  }

  private static Optional<Double> capacity(Node node) {
    return Optional.ofNullable(node.report())
        .map(report -> report.battery().capacityJoules())
        .filter(joules -> joules > 0);
  }

  private static Hardware radio(Node node) {
    return Hardware.of(requireNonNull(node.capabilities().radio()), node.initial());
  }

  /** A sink that sleeps is taken to be built like its neighbours, and nothing can be set on it. */
  private static Station sinkLike(Node typical, Situation situation) {
    NodeId id = situation.fleet().sink();
    List<NodeId> schedules =
        situation.reporting().stream()
            .flatMap(node -> requireNonNull(node.report()).neighbours().stream())
            .filter(other -> other.id().equals(id))
            .flatMap(other -> Stream.ofNullable(other.synchronizer()))
            .limit(1)
            .toList();
    NodeSettings settings =
        typical
            .initial()
            .only(knob -> knob.equals(Knob.DATA_WINDOW) || knob.equals(Knob.SYNC_WINDOW))
            .with(Knob.DUTY, schedules.isEmpty() ? DutyCycle.ALWAYS_ON : DutyCycle.LEAST);
    Node sink =
        new Node(
            id,
            Capabilities.unknown(Capabilities.Kind.DORMOUSE),
            situation.now(),
            new Report(0, id, 0, null, Battery.UNKNOWN, null, null, schedules, List.of(), null),
            situation.now(),
            Traffic.NONE,
            null,
            Targets.DEFAULT,
            NodeSettings.NONE,
            settings,
            settings,
            NodeSettings.NONE,
            true);
    return new Station(sink, radio(typical), settings, knob -> false);
  }
}
