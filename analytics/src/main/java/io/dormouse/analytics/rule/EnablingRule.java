package io.dormouse.analytics.rule;

import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.Node;
import io.dormouse.analytics.model.NodeSettings;

/** Switches on the part of a scheme that the nodes run themselves. */
record EnablingRule<T>(RuleName name, Knob<T> knob, T value, String reason) implements Rule {
  @Override
  public Rule apply(RuleRound round) {
    for (Node node : round.nodesWith(knob, name)) {
      if (round.isFresh(node)) {
        round.propose(node, NodeSettings.of(knob, value), name, () -> reason);
      }
    }
    return this;
  }
}
