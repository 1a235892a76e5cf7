package io.dormouse.analytics.rule;

import io.dormouse.analytics.model.Capabilities;
import io.dormouse.analytics.model.Fleet;
import io.dormouse.analytics.model.Node;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.policy.Plan;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Runs rules only when the field is ready for another slot plan: the gateway knows every node, and
 * the last plan has landed. One changed link can move many nodes' slots, and plans that overtake
 * each other choke the routes that carry them.
 *
 * @param last what the rules last said, less their proposals; its successor makes the next plan
 * @param plannedAt null before the first round
 * @param grewAt when a node last reported for the first time
 */
record ReplanThrottle(
    RuleName name,
    RuleSettings.Replan settings,
    Plan last,
    @Nullable Instant plannedAt,
    long reporting,
    Instant grewAt)
    implements Rule {

  ReplanThrottle(RuleName name, RuleSettings.Replan settings, List<Rule> rules) {
    this(name, settings, new Plan(List.of(), new RuleSet(rules)), null, 0, Instant.EPOCH);
  }

  @Override
  public Rule apply(RuleRound round) {
    Instant now = round.fleet().now();
    long count =
        round.fleet().nodes().values().stream().filter(node -> node.report() != null).count();
    // The wall clock may have stepped back.
    Instant planned = plannedAt == null || plannedAt.isAfter(now) ? now : plannedAt;
    Instant grew = count > reporting || grewAt.isAfter(now) ? now : grewAt;
    Instant deadline = Collections.max(List.of(planned, grew)).plus(settings.patience());
    boolean due = !now.isBefore(planned.plus(settings.interval()));
    List<Node> awaited =
        round.fleet().nodes().values().stream().filter(node -> isAwaited(node, round)).toList();
    if (now.isBefore(deadline) && !(due && awaited.isEmpty())) {
      awaited.forEach(
          node ->
              round.remark(
                  node,
                  name,
                  "the next plan waits for this node to confirm, or for it or a neighbour to report"));
      round.include(last);
      return new ReplanThrottle(name, settings, last, planned, count, grew);
    }
    Plan plan = last.next().plan(round.fleet());
    round.include(plan);
    return new ReplanThrottle(
        name,
        settings,
        new Plan(List.of(), plan.remarks(), plan.outlook(), plan.next()),
        now,
        count,
        grew);
  }

  private static boolean isAwaited(Node node, RuleRound round) {
    Fleet fleet = round.fleet();
    if (node.capabilities().kind() != Capabilities.Kind.DORMOUSE || !round.isLive(node)) {
      return false;
    }
    return !node.desired().differingFrom(node.confirmed()).isEmpty()
        || !isKnown(node.id(), fleet)
        || NeighbourGraph.report(node).neighbours().stream()
            .anyMatch(other -> !isKnown(other.id(), fleet));
  }

  private static boolean isKnown(NodeId id, Fleet fleet) {
    Node node = fleet.nodes().get(id);
    return id.equals(fleet.sink())
        || (node != null
            && node.report() != null
            && !node.confirmed().isEmpty()
            && Unification.primary(node).isPresent());
  }
}
