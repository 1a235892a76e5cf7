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
final class CollectionTree {
  /** Two alkaline AA cells, for a site where no node states its battery. */
  private static final double USUAL_JOULES = 27_000;

  private static final double LEAST_CHARGE = 0.005;

  final TreeNode sink;
  private final Map<NodeId, TreeNode> nodes = new LinkedHashMap<>();
  private final LinkQuality links = new LinkQuality();
  private final PlanInput input;

  private CollectionTree(PlanInput input, TreeNode sink) {
    this.input = input;
    this.sink = sink;
  }

  /** The tree that would stand under some settings; empty until a node has described its radio. */
  static Optional<CollectionTree> of(PlanInput input, Function<Node, NodeSettings> settings) {
    List<Node> snapshots = input.reporting();
    return snapshots.stream()
        .filter(snapshot -> snapshot.capabilities().radio() != null)
        .min(Comparator.comparing(snapshot -> requireNonNull(snapshot.report()).hops()))
        .map(
            typical -> {
              CollectionTree tree = new CollectionTree(input, sinkLike(typical, input));
              tree.grow(snapshots, typical, settings);
              return tree;
            });
  }

  /** All but the sink, each before its children. */
  List<TreeNode> nodes() {
    List<TreeNode> all = sink.subtree();
    return all.subList(1, all.size());
  }

  /** The tops of the parts that can be planned apart: all of it, if the sink sleeps. */
  List<TreeNode> branches() {
    return sink.pattern.alwaysOn() || !sink.isRelay() ? sink.children : List.of(sink);
  }

  /** The chance of a handshake with a neighbour; empty if nothing is known of links that weak. */
  OptionalDouble link(TreeNode from, TreeNode to) {
    Report report = requireNonNull(from.snapshot.report());
    if (to.id().equals(report.parent())) {
      LinkRecord own = input.estimates().estimate(from.id()).link();
      return OptionalDouble.of(links.success(report.rssiDbm(), own));
    }
    return report.neighbours().stream()
        .filter(other -> other.id().equals(to.id()) && links.covers(other.rssiDbm()))
        .mapToDouble(other -> links.success(other.rssiDbm(), LinkRecord.NONE))
        .findFirst();
  }

  /** Works out all that follows from who forwards to whom. */
  void settle() {
    SiteEstimates estimates = input.estimates();
    List<TreeNode> order = nodes();
    for (TreeNode node : order) {
      TreeNode parent = node.parent;
      node.depth = parent.depth + 1;
      node.load = node.rate;
      node.welcomes = estimates.estimate(node.id()).holdsUpStrangers(input.now());
      node.link = link(node, parent).orElseGet(() -> links.success(null, LinkRecord.NONE));
      node.overheadMw = (parent.isSink() ? estimates.firstHops() : estimates.others()).milliwatts();
    }
    for (int i = order.size() - 1; i >= 0; i--) {
      TreeNode node = order.get(i);
      node.parent.load += node.load;
      node.parent.welcomes |= node.welcomes;
    }
    for (TreeNode top : branches()) {
      top.subtree().forEach(node -> node.correction = estimates.correction(top.id()));
    }
    sink.subtree().forEach(node -> node.hiddenShare = hiddenShare(node));
    sink.service = QueueService.of(sink, sink.pattern);
  }

  private static double hiddenShare(TreeNode receiver) {
    int count = receiver.children.size();
    int heard = 0;
    for (TreeNode child : receiver.children) {
      for (TreeNode other : child.neighbours) {
        heard += other.parent == receiver && other != receiver ? 1 : 0;
      }
    }
    return count < 2 ? 0 : Math.max(0, 1 - heard / (count * (count - 1.0)));
  }

  private void grow(List<Node> snapshots, Node typical, Function<Node, NodeSettings> settings) {
    for (Node snapshot : snapshots) {
      Node described = snapshot.capabilities().radio() == null ? typical : snapshot;
      NodeEstimate estimate = input.estimates().estimate(snapshot.id());
      TreeNode node =
          estimate.isDeaf(input.now()) || input.absent().contains(snapshot.id())
              ? new TreeNode(snapshot, radio(described), snapshot.confirmed(), knob -> false)
              : new TreeNode(snapshot, radio(described), settings.apply(snapshot), input::allows);
      node.rate = estimate.rate();
      node.joulesLeft = joulesLeft(snapshot, typical);
      nodes.put(snapshot.id(), node);
      links.add(requireNonNull(snapshot.report()).rssiDbm(), estimate.link());
    }
    for (TreeNode node : nodes.values()) {
      NodeId parentId = parentOf(node);
      TreeNode parent = parentId.equals(sink.id()) ? sink : nodes.get(parentId);
      if (parent != null && parent != node) {
        node.parent = parent;
        node.formerParent = parent;
        parent.children.add(node);
      }
    }
    List<TreeNode> routed = nodes();
    for (int i = routed.size() - 1; i >= 0; i--) {
      TreeNode node = routed.get(i);
      if (!node.isRelay() && input.estimates().estimate(node.id()).isGone(input.now())) {
        node.parent.children.remove(node);
      }
    }
    nodes.clear();
    nodes().forEach(node -> nodes.put(node.id(), node));
    for (TreeNode node : nodes.values()) {
      for (Neighbour neighbour : requireNonNull(node.snapshot.report()).neighbours()) {
        Optional.ofNullable(nodes.get(neighbour.id())).ifPresent(node.neighbours::add);
      }
    }
    settle();
  }

  /** The parent that a node is told to take, until its own report says what became of that. */
  private static NodeId parentOf(TreeNode node) {
    Node snapshot = node.snapshot;
    Optional<NodeId> named = node.settings.get(Knob.PARENT);
    boolean reportKnows = snapshot.settled() && named.equals(snapshot.confirmed().get(Knob.PARENT));
    return named
        .filter(id -> !reportKnows && !id.equals(snapshot.id()))
        .orElse(requireNonNull(snapshot.report()).parent());
  }

  private static double joulesLeft(Node snapshot, Node typical) {
    double capacity = capacity(snapshot).or(() -> capacity(typical)).orElse(USUAL_JOULES);
    return capacity * Math.max(LEAST_CHARGE, Objects.requireNonNullElse(snapshot.charge(), 1.0));
  }

  private static Optional<Double> capacity(Node snapshot) {
    return Optional.ofNullable(snapshot.report())
        .map(report -> report.battery().capacityJoules())
        .filter(joules -> joules > 0);
  }

  private static RadioModel radio(Node snapshot) {
    return RadioModel.of(requireNonNull(snapshot.capabilities().radio()), snapshot.initial());
  }

  /** A sink that sleeps is taken to be built like its neighbours, and nothing can be set on it. */
  private static TreeNode sinkLike(Node typical, PlanInput input) {
    NodeId id = input.fleet().sink();
    List<NodeId> schedules =
        input.reporting().stream()
            .flatMap(snapshot -> requireNonNull(snapshot.report()).neighbours().stream())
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
            input.now(),
            new Report(0, id, 0, null, Battery.UNKNOWN, null, null, schedules, List.of(), null),
            input.now(),
            Traffic.NONE,
            null,
            Targets.DEFAULT,
            NodeSettings.NONE,
            settings,
            settings,
            NodeSettings.NONE,
            true);
    return new TreeNode(sink, radio(typical), settings, knob -> false);
  }
}
