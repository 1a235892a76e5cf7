package io.dormouse.analytics.auto;

import io.dormouse.analytics.guard.Limits;
import io.dormouse.analytics.internal.silence.AbsentNodes;
import io.dormouse.analytics.model.Fleet;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.Node;
import java.time.Instant;
import java.util.List;

/**
 * Everything that one plan is made from.
 *
 * @param forming whether nodes are still turning up, any of which may depend on a seeming leaf
 */
record PlanInput(
    Fleet fleet,
    SiteEstimates estimates,
    AutoSettings settings,
    Limits limits,
    boolean forming,
    AbsentNodes absent) {
  static PlanInput of(Fleet fleet, SiteEstimates estimates, AutoSettings settings, Limits limits) {
    Instant now = fleet.now();
    boolean forming =
        now.isBefore(estimates.formingUntil())
            || estimates.byNode().values().stream()
                .anyMatch(estimate -> estimate.hearsStrangers(now));
    return new PlanInput(fleet, estimates, settings, limits, forming, new AbsentNodes(fleet));
  }

  Instant now() {
    return fleet.now();
  }

  /** The nodes that speak the field protocol and have said where they are. */
  List<Node> reporting() {
    return fleet.nodes().values().stream()
        .filter(node -> node.report() != null && estimates.byNode().containsKey(node.id()))
        .toList();
  }

  boolean isAlive(TreeNode node) {
    return !estimates.estimate(node.id()).isOverdue(now());
  }

  boolean allows(Knob<?> knob) {
    return settings.without().stream().noneMatch(lever -> knobs(lever).contains(knob));
  }

  private static List<Knob<?>> knobs(AutoSettings.Lever lever) {
    return switch (lever) {
      case STAGGER -> List.of(Knob.WAKE_OFFSET);
      case WINDOWS -> List.of(Knob.DATA_WINDOW, Knob.SYNC_WINDOW);
      case BURSTS -> List.of(Knob.BURST);
      case ROUTES -> List.of(Knob.PARENT);
      case REPORTS -> List.of(Knob.REPORT_PERIOD);
      case POWER -> List.of(Knob.TX_POWER_DBM);
    };
  }
}
