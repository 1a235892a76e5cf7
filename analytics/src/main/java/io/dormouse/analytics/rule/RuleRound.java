package io.dormouse.analytics.rule;

import io.dormouse.analytics.internal.silence.AbsentNodes;
import io.dormouse.analytics.internal.silence.Silence;
import io.dormouse.analytics.model.Activity;
import io.dormouse.analytics.model.Fleet;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.Node;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.model.Report;
import io.dormouse.analytics.policy.Plan;
import io.dormouse.analytics.policy.Policy;
import io.dormouse.analytics.policy.Proposal;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One pass of the rules over a snapshot: what they may read, and what they have to say. */
final class RuleRound {
  private final Fleet fleet;
  private final AbsentNodes absent;
  private final Map<NodeId, Instant> actedOn;
  private final List<Proposal> proposals = new ArrayList<>();
  private final List<Plan.Remark> remarks = new ArrayList<>();

  private final Map<NodeId, NodeSettings> proposed = new HashMap<>();
  private @Nullable NeighbourGraph graph;
  private Plan.@Nullable Outlook outlook;

  /** Takes, for each node, the arrival time of the last report that the rules have had. */
  RuleRound(Fleet fleet, Map<NodeId, Instant> actedOn) {
    this.fleet = fleet;
    this.actedOn = actedOn;
    absent = new AbsentNodes(fleet);
  }

  Fleet fleet() {
    return fleet;
  }

  NeighbourGraph graph() {
    if (graph == null) {
      graph =
          new NeighbourGraph(
              fleet.sink(),
              fleet.nodes().values().stream().filter(node -> node.report() != null).toList());
    }
    return graph;
  }

  /** Whether the node has a report that is new, and was measured under its confirmed settings. */
  boolean isFresh(Node node) {
    return node.settled()
        && node.report() != null
        && !node.reportedAt().equals(actedOn.get(node.id()));
  }

  /** Whether others must still reckon with the node, which they do until it is surely silent. */
  boolean isLive(Node node) {
    Duration quiet = Duration.between(node.lastHeard(), fleet.now());
    return node.report() != null && !Silence.exceeds(node, quiet, node.silenceLimit());
  }

  boolean isAbsent(Node node) {
    return absent.contains(node.id());
  }

  /** The nodes that have a knob and leave it to the policy. The others get a remark. */
  List<Node> nodesWith(Knob<?> knob, RuleName rule) {
    List<Node> able = new ArrayList<>();
    String lacks = "the node does not support " + knob;
    String pinned = knob + " is pinned";
    for (Node node : fleet.nodes().values()) {
      Optional<String> barred = node.capabilities().whyNotTuned(knob);
      if (barred.isPresent()) {
        remark(node, rule, barred.get());
      } else if (!node.capabilities().supports(knob)) {
        remark(node, rule, lacks);
      } else if (node.pinned().has(knob)) {
        remark(node, rule, pinned);
      } else {
        able.add(node);
      }
    }
    return able;
  }

  /** Proposes settings, unless the node has them already or they are on their way. */
  void propose(Node node, NodeSettings settings, RuleName rule, Supplier<String> reason) {
    NodeSettings supported = settings.only(node.capabilities()::supports);
    if (!supported.differingFrom(node.intended()).isEmpty()) {
      insist(node, supported, rule, reason.get());
    }
  }

  /** Proposes settings even if they are in force, so that they become desired. */
  void insist(Node node, NodeSettings settings, RuleName rule, String reason) {
    proposals.add(new Proposal(node.id(), settings, rule.toString(), reason));
    proposed.merge(node.id(), settings, NodeSettings::with);
  }

  /** What a node will run if the proposals made so far in this round reach it. */
  NodeSettings planned(Node node) {
    return node.intended().with(proposed.getOrDefault(node.id(), NodeSettings.NONE));
  }

  /** Takes over all that another plan says. */
  void include(Plan plan) {
    proposals.addAll(plan.proposals());
    remarks.addAll(plan.remarks());
    if (plan.outlook() != null) {
      outlook = plan.outlook();
    }
  }

  void remark(Node node, RuleName rule, String text) {
    remarks.add(new Plan.Remark(node.id(), rule.toString(), text));
  }

  void forecast(Plan.Outlook newOutlook) {
    outlook = newOutlook;
  }

  List<Proposal> proposals() {
    return proposals;
  }

  Plan plan(List<Proposal> kept, Policy next) {
    return new Plan(kept, remarks, outlook, next);
  }

  /** A copy of a rule's memory, less the nodes that the gateway has forgotten. */
  <T> Map<NodeId, T> recall(Map<NodeId, T> memory) {
    Map<NodeId, T> copy = new HashMap<>(memory);
    copy.keySet().removeIf(id -> !fleet.nodes().containsKey(id));
    return copy;
  }

  /** Empty for a stock node, whose occasional activity holds counters but no radio time. */
  static Optional<Activity> activity(Node node) {
    return Optional.ofNullable(node.report())
        .map(Report::activity)
        .filter(activity -> !activity.awake().isZero());
  }

  static String twoPlaces(double number) {
    return String.format(Locale.ROOT, "%.2f", number);
  }
}
