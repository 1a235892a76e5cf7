package io.dormouse.analytics.guard;

import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.policy.Proposal;
import java.util.List;

/**
 * What the guard made of a proposal.
 *
 * @param allowed the changes that may be sent; empty if none is left
 * @param notes one for each value that was altered or refused, with the reason
 */
public record Verdict(Proposal proposal, NodeSettings allowed, List<String> notes) {
  public Verdict {
    notes = List.copyOf(notes);
  }
}
