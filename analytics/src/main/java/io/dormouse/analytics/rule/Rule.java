package io.dormouse.analytics.rule;

/** One independent part of a policy. Like a policy, it is an immutable value. */
interface Rule {
  /** Adds proposals and remarks to the round, and returns the rule for the next one. */
  Rule apply(RuleRound round);
}
