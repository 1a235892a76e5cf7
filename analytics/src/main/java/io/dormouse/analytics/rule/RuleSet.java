package io.dormouse.analytics.rule;

import static java.util.Objects.requireNonNull;

import io.dormouse.analytics.model.Fleet;
import io.dormouse.analytics.model.Node;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.policy.Plan;
import io.dormouse.analytics.policy.Policy;
import io.dormouse.analytics.policy.Proposal;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Runs rules as one policy. It shows them each report once, and does not repeat a proposal that was
 * not taken up, as in observe mode, until its node has reported again.
 */
record RuleSet(List<Rule> rules, Map<NodeId, Instant> actedOn, Set<Offer> standing)
    implements Policy {

  RuleSet(List<Rule> rules) {
    this(rules, Map.of(), Set.of());
  }

  @Override
  public Plan plan(Fleet fleet) {
    RuleRound round = new RuleRound(fleet, actedOn);
    List<Rule> nextRules = new ArrayList<>();
    for (Rule rule : rules) {
      nextRules.add(rule.apply(round));
    }
    Set<Offer> offers = new HashSet<>();
    List<Proposal> news = new ArrayList<>();
    for (Proposal proposal : round.proposals()) {
      Node node = requireNonNull(fleet.nodes().get(proposal.node()));
      Offer offer = new Offer(node.id(), proposal.settings(), node.reportedAt());
      // An offer to an absent node is not taken up, and must be made again on its return.
      if (!round.isAbsent(node) && offers.add(offer) && !standing.contains(offer)) {
        news.add(proposal);
      }
    }
    Map<NodeId, Instant> nowActedOn = round.recall(actedOn);
    fleet.nodes().values().stream()
        .filter(round::isFresh)
        .forEach(node -> nowActedOn.put(node.id(), node.reportedAt()));
    return round.plan(news, new RuleSet(nextRules, nowActedOn, offers));
  }

  record Offer(NodeId node, NodeSettings settings, Instant reportedAt) {}
}
