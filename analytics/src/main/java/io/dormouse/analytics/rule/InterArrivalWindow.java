package io.dormouse.analytics.rule;

import io.dormouse.analytics.model.Activity;
import io.dormouse.analytics.model.Capabilities;
import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.Node;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.model.Range;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;

/** ESMAC: the contention window grows as packets come faster, and shrinks as they slow. */
record InterArrivalWindow(RuleSettings.EsmacWindow settings, Map<NodeId, State> states)
    implements Rule {

  @Override
  public Rule apply(RuleRound round) {
    Map<NodeId, State> next = round.recall(states);
    for (Node node : round.nodesWith(Knob.DATA_WINDOW, RuleName.ESMAC_WINDOW)) {
      Integer window = node.confirmed().get(Knob.DATA_WINDOW).orElse(null);
      if (round.isFresh(node) && window != null) {
        interArrival(node)
            .filter(gap -> !gap.isZero())
            .ifPresent(gap -> next.put(node.id(), step(round, node, window, gap)));
      }
    }
    return new InterArrivalWindow(settings, next);
  }

  private State step(RuleRound round, Node node, int window, Duration gap) {
    State before = states.get(node.id());
    if (before == null) {
      return new State(gap, window, window);
    }
    // Someone else has set the window if it is neither what we last saw nor what we asked for.
    boolean ours = window == before.seen() || window == rounded(node, before.exact());
    double scaled =
        Math.max(1, ours ? before.exact() : window)
            * Durations.seconds(before.gap())
            / Durations.seconds(gap);
    Range<Integer> able = node.capabilities().contentionWindow();
    int most = able.clamp(settings.window().max());
    // On a radio whose widest window is our narrowest, the rule would otherwise have no room.
    int least =
        settings.window().min() < most
            ? able.clamp(settings.window().min())
            : Math.max(1, able.min());
    double exact = Math.min(most, Math.max(least, scaled));
    int wanted = rounded(node, exact);
    round.propose(
        node,
        NodeSettings.of(Knob.DATA_WINDOW, wanted),
        RuleName.ESMAC_WINDOW,
        () ->
            "packets every %s, before every %s: window %d → %d"
                .formatted(
                    Durations.describe(gap), Durations.describe(before.gap()), window, wanted));
    return new State(gap, exact, window);
  }

  /** A node that does not measure its own queue is judged by the readings that arrive. */
  private static Optional<Duration> interArrival(Node node) {
    Optional<Activity> activity = RuleRound.activity(node);
    return activity.isPresent()
        ? activity.map(Activity::meanInterArrival)
        : node.traffic().meanInterval();
  }

  /** A stock node has only a backoff exponent, so its windows are one less than a power of two. */
  private static int rounded(Node node, double window) {
    if (node.capabilities().kind() == Capabilities.Kind.STOCK_XBEE) {
      return (1 << Math.round(Math.log(window + 1) / Math.log(2))) - 1;
    }
    return (int) Math.round(window);
  }

  /**
   * The last inter-arrival time, the unrounded window that it gave, and the window then in force.
   */
  record State(Duration gap, double exact, int seen) {}
}
