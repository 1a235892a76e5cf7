package io.dormouse.analytics.auto;

import io.dormouse.analytics.guard.Limits;
import io.dormouse.analytics.model.Fleet;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.Node;
import io.dormouse.analytics.model.NodeId;
import java.time.Duration;
import java.time.Instant;
import java.util.List;

/** Everything that one plan is made from. */
record Situation(Fleet fleet, Evidence evidence, AutoSettings settings, Limits limits) {
  /** Nodes say hello within a report period or two of getting a route. */
  private static final Duration HELLOS_DUE = Duration.ofMinutes(3);

  Instant now() {
    return fleet.now();
  }

  /** The nodes that speak the field protocol and have said where they are. */
  List<Node> reporting() {
    return fleet.nodes().values().stream()
        .filter(node -> node.report() != null && evidence.watches().containsKey(node.id()))
        .toList();
  }

  /** Whether nodes are still turning up, any of which may depend on what looks like a leaf. */
  boolean isForming() {
    if (now().isAfter(evidence.lastNewcomer().plus(HELLOS_DUE))) {
      return false;
    }
    return evidence.watches().values().stream()
        .map(watch -> watch.node().report())
        .anyMatch(
            report ->
                report == null
                    || report.neighbours().stream().anyMatch(other -> !isKnown(other.id())));
  }

  boolean allows(Knob<?> knob) {
    return settings.without().stream().noneMatch(lever -> knobs(lever).contains(knob));
  }

  private boolean isKnown(NodeId id) {
    return id.equals(fleet.sink()) || fleet.nodes().containsKey(id);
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
