package io.dormouse.analytics.rule;

import io.dormouse.analytics.guard.LinkBudget;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.Node;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.model.Report;

/** Sends DATA and ACK at the least power that reaches the parent with a margin. */
record PowerControl(RuleSettings.Power settings) implements Rule {
  @Override
  public Rule apply(RuleRound round) {
    for (Node node : round.nodesWith(Knob.TX_POWER_DBM, RuleName.POWER)) {
      Report report = node.report();
      if (report == null) {
        continue;
      }
      LinkBudget link =
          LinkBudget.of(node, report.parent(), settings.assumedSensitivityDbm()).orElse(null);
      if (link == null) {
        round.remark(node, RuleName.POWER, "the link's strength or the power levels are not known");
      } else if (round.isFresh(node)) {
        int level = link.leastLevelDbm(settings.marginDb());
        round.propose(
            node,
            NodeSettings.of(Knob.TX_POWER_DBM, level),
            RuleName.POWER,
            () ->
                "path loss %d dB to %s, sensitivity %d dBm, margin %d dB: %d dBm"
                    .formatted(
                        link.pathLossDb(),
                        report.parent(),
                        link.sensitivityDbm(),
                        settings.marginDb(),
                        level));
      }
    }
    return this;
  }
}
