package io.dormouse.radio.stock;

import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.StockTraits.Answering;
import io.dormouse.analytics.model.StockTraits.Pace;
import io.dormouse.radio.time.Scheduler;
import java.time.Duration;
import java.util.function.Consumer;

/**
 * Has the nodes that keep no regular pace visited while they are quiet, to see if they are there.
 */
final class QuietNodePoller {
  /** By then a node that stays awake only after it has sent is asleep again. */
  private static final Duration QUIET = Duration.ofMinutes(2);

  private final Scheduler scheduler;
  private final Consumer<StockNode> visit;

  QuietNodePoller(Scheduler scheduler, Consumer<StockNode> visit) {
    this.scheduler = scheduler;
    this.visit = visit;
  }

  /** Whether an answer now shows that the node can be reached without having just sent. */
  boolean isQuiet(StockNode node) {
    return scheduler.uptime().minus(node.heardAt).compareTo(QUIET) >= 0;
  }

  /** Times the node's next question afresh. One that has never answered is not asked. */
  void keep(StockNode node) {
    node.nextQuestion.cancel();
    boolean untried = node.answering == Answering.UNRELIABLY;
    if (node.forgotten
        || node.pace() == Pace.REGULAR
        || (untried && !node.atValues.isAnswered(AtParameter.HARDWARE))) {
      return;
    }
    // The first question in silence comes early, so that it is known soon whether they work.
    Duration at =
        Durations.max(
            node.heardAt.plus(QUIET), untried && node.failures == 0 ? Duration.ZERO : node.dueAt);
    node.nextQuestion =
        scheduler.schedule(
            Durations.max(Duration.ZERO, at.minus(scheduler.uptime())), () -> visit.accept(node));
  }
}
