package io.dormouse.analytics.policy;

import io.dormouse.analytics.model.NodeId;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The outcome of one round of a policy.
 *
 * @param remarks all that currently hold; each plan's remarks replace the previous plan's
 * @param outlook null from a policy that has no model of lifetime
 * @param next the policy for the next round
 */
public record Plan(
    List<Proposal> proposals, List<Remark> remarks, @Nullable Outlook outlook, Policy next) {

  public Plan {
    proposals = List.copyOf(proposals);
    remarks = List.copyOf(remarks);
  }

  public Plan(List<Proposal> proposals, Policy next) {
    this(proposals, List.of(), null, next);
  }

  /** Why a rule leaves a node alone, or why the node limits the site. */
  public record Remark(NodeId node, String rule, String text) {}

  /**
   * The modelled time until the first battery is empty.
   *
   * @param limit the node whose battery empties first under the plan
   */
  public record Outlook(
      Duration lifetimeNow, Duration lifetimePlanned, NodeId limit, boolean targetsMet) {}
}
