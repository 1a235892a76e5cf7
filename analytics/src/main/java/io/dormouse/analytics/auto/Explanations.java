package io.dormouse.analytics.auto;

import io.dormouse.analytics.model.Durations;
import java.time.Duration;

/** The model's findings, as an operator reads them. */
final class Explanations {
  private Explanations() {}

  static String late(TreeNode node, BranchPrediction prediction) {
    return "p95 latency from %s would be %s, against a target of %s"
        .formatted(node.id(), time(prediction.of(node).latency()), time(node.latencyTarget()));
  }

  static String pace(TreeNode node, BranchPrediction planned) {
    WakePattern pattern = planned.of(node).pattern();
    StringBuilder text = new StringBuilder();
    if (node.isRelay()) {
      text.append(
          "forwards %s for %s"
              .formatted(rate(node.load - node.rate), children(node.children.size())));
    } else if (node.welcomes) {
      text.append("hears nodes that have yet to report");
    } else {
      text.append(pattern.lead() == 0 ? "forwards for nobody" : "only stands by");
    }
    text.append(", so wakes ").append(waking(node, pattern));
    if (pattern.windows() != node.pattern.windows()) {
      text.append(" (was ").append(waking(node, node.pattern)).append(')');
    }
    if (node.isRelay() && pattern.lead() != 0 && !pattern.alwaysOn() && node.depth > 1) {
      text.append(", just ahead of ").append(node.parent.id());
    }
    return text + "; battery " + time(planned.lifetimeSeconds(node));
  }

  static String move(TreeNode node) {
    return "%s goes through %s instead of %s, to spare the batteries on that route"
        .formatted(rate(node.load), node.parent.id(), node.formerParent.id());
  }

  static String power(TreeNode node) {
    return "the link to " + node.parent.id() + " needs more power";
  }

  static String rate(double perSecond) {
    return "a reading every " + time(1 / Math.max(1e-9, perSecond));
  }

  static String time(double seconds) {
    return Durations.describe(duration(seconds));
  }

  /** Capped at a thousand years, which no battery sees. */
  static Duration duration(double seconds) {
    return Durations.ofSeconds(Math.min(seconds, 1000 * 365.25 * 86_400));
  }

  private static String waking(TreeNode node, WakePattern pattern) {
    return pattern.alwaysOn() ? "for good" : "every " + time(pattern.period(node.radio));
  }

  private static String children(int count) {
    return count == 1 ? "1 child" : count + " children";
  }
}
