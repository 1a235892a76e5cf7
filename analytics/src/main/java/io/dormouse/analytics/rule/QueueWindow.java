package io.dormouse.analytics.rule;

import io.dormouse.analytics.model.Activity;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.Node;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.model.Range;
import java.util.List;

/** CWQ: both contention windows follow the length and the growth of the queue. */
record QueueWindow(RuleSettings.Cwq settings) implements Rule {
  @Override
  public Rule apply(RuleRound round) {
    for (Node node : round.nodesWith(Knob.DATA_WINDOW, RuleName.CWQ_WINDOW)) {
      Activity activity = RuleRound.activity(node).orElse(null);
      if (activity == null) {
        round.remark(node, RuleName.CWQ_WINDOW, "the node does not report its queue");
      } else if (round.isFresh(node) && activity.queueSamples().size() > 1) {
        adapt(round, node, activity);
      }
    }
    return this;
  }

  private void adapt(RuleRound round, Node node, Activity activity) {
    int queue = QueueSamples.latest(activity);
    double growth =
        growth(activity, round.graph().children(node.id()).stream().filter(round::isLive).toList());
    int before = node.confirmed().get(Knob.DATA_WINDOW).orElse(settings.dataWindow().max());
    int data = window(before, settings.dataWindow(), queue, growth);
    int sync =
        window(
            node.confirmed().get(Knob.SYNC_WINDOW).orElse(settings.syncWindow().max()),
            settings.syncWindow(),
            queue,
            growth);
    round.propose(
        node,
        NodeSettings.of(Knob.DATA_WINDOW, data).with(Knob.SYNC_WINDOW, sync),
        RuleName.CWQ_WINDOW,
        () ->
            "queue %d of %d, growth %s: window %d → %d, SYNC window %d"
                .formatted(
                    queue, settings.queueLimit(), RuleRound.twoPlaces(growth), before, data, sync));
  }

  /** g = ψI − τT. The steps between samples sum to the last less the first. */
  private double growth(Activity own, List<Node> senders) {
    List<Activity> theirs =
        senders.stream().flatMap(node -> RuleRound.activity(node).stream()).toList();
    double first =
        theirs.stream().mapToDouble(QueueSamples::earliest).sum()
            / Math.max(1, QueueSamples.earliest(own));
    double last =
        theirs.stream().mapToDouble(QueueSamples::latest).sum()
            / Math.max(1, QueueSamples.latest(own));
    double rise = QueueSamples.latest(own) - QueueSamples.earliest(own);
    return (settings.psi() * rise - settings.tau() * (last - first))
        / (own.queueSamples().size() - 1);
  }

  private int window(int current, Range<Integer> range, int queue, double growth) {
    double fill = (double) queue / settings.queueLimit();
    int window = fill < settings.alpha1() ? range.min() : current;
    if (fill > settings.alpha2() || growth >= settings.doublingGrowth()) {
      window = 2 * window + 1;
    }
    if (fill > settings.alpha3() || growth >= settings.maxGrowth()) {
      window = range.max();
    }
    return Math.min(window, range.max());
  }
}
