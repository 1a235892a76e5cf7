package io.dormouse.radio.stock;

import io.dormouse.radio.time.Backoff;
import io.dormouse.radio.time.Scheduler;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.IntSupplier;

/**
 * Decides which node is visited next. Nodes with a command go first; the rest are surveyed one at a
 * time, and ever more rarely while none answers.
 */
final class VisitScheduler {
  private static final Backoff BETWEEN_SURVEYS =
      new Backoff(Duration.ofMillis(500), Duration.ofMinutes(1));

  private final Scheduler scheduler;
  private final IntSupplier slots;
  private final Visitor visitor;
  private final Set<StockNode> commanded = new LinkedHashSet<>();
  private final Set<StockNode> toSurvey = new LinkedHashSet<>();
  private int underWay;
  private boolean surveying;
  private int failedSurveys;

  /** {@code slots} says how many visits may be under way now. */
  VisitScheduler(Scheduler scheduler, IntSupplier slots, Visitor visitor) {
    this.scheduler = scheduler;
    this.slots = slots;
    this.visitor = visitor;
  }

  /** Queues a node, unless it is being visited. A command moves it up. */
  void add(StockNode node) {
    if (node.busy && !toSurvey.remove(node)) {
      return;
    }
    node.busy = true;
    (node.pending == null ? toSurvey : commanded).add(node);
    proceed();
  }

  /** A visit that has begun is left to end. */
  void remove(StockNode node) {
    if (commanded.remove(node) || toSurvey.remove(node)) {
      node.busy = false;
    }
  }

  void proceed() {
    while (underWay < slots.getAsInt() && !commanded.isEmpty()) {
      visit(commanded, answered -> {});
    }
    if (underWay < slots.getAsInt() && !surveying && !toSurvey.isEmpty()) {
      surveying = true;
      visit(toSurvey, this::rest);
    }
  }

  private void visit(Set<StockNode> queue, Consumer<Boolean> then) {
    StockNode node = queue.iterator().next();
    queue.remove(node);
    underWay++;
    visitor.visit(
        node,
        answered -> {
          underWay--;
          node.busy = false;
          then.accept(answered);
          scheduler.execute(this::proceed);
        });
  }

  private void rest(boolean answered) {
    failedSurveys = answered ? 0 : failedSurveys + 1;
    scheduler.schedule(
        BETWEEN_SURVEYS.after(failedSurveys + 1),
        () -> {
          surveying = false;
          proceed();
        });
  }

  /** Makes one visit, and says once whether the node answered. */
  @FunctionalInterface
  interface Visitor {
    void visit(StockNode node, Consumer<Boolean> done);
  }
}
