package io.dormouse.analytics.auto;

import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.policy.Proposal;

/** A proposal, and its place in a safe order. */
record Step(Stage stage, Proposal proposal) {
  Step with(NodeSettings settings) {
    return new Step(
        stage, new Proposal(proposal.node(), settings, proposal.rule(), proposal.reason()));
  }

  /** Each stage starts when the nodes have confirmed the one before. */
  enum Stage {
    /** Relays that will have more to do get ready. */
    PREPARE,
    /** Nodes take their new parents. */
    MOVE,
    /**
     * Relays that have less to do slow down, the far ones first. Commands and their answers then
     * cross relays that are still quick, and do not all meet in the same few windows.
     */
    SAVE_FAR,
    SAVE_MIDWAY,
    SAVE_NEAR,
    /** Leaves that nothing depends on, which neither wait nor are waited for. */
    ANY_TIME
  }
}
