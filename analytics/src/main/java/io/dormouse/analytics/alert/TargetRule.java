package io.dormouse.analytics.alert;

import io.dormouse.analytics.energy.Forecast;
import io.dormouse.analytics.energy.Forecast.Estimate;
import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.Node;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.Targets;
import io.dormouse.analytics.model.Traffic;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.HashMap;
import java.util.Map;

/** Alerts on a node that misses its latency, delivery or lifetime target by more than chance. */
final class TargetRule {
  private static final Duration PATIENCE = Duration.ofMinutes(10);

  /** A node that just meets its p95 has this many of 32 readings late one time in 200. */
  private static final int SURELY_LATE = 6;

  private static final int FAIRLY_LATE = 2;

  /** Delivery is judged over as many readings as allow this many losses. */
  private static final double LOSSES_IN_MEMORY = 3;

  private final Ledger ledger;
  private final Map<NodeId, Tally> tallies = new HashMap<>();

  TargetRule(Ledger ledger) {
    this.ledger = ledger;
  }

  void judge(Node node, Forecast forecast) {
    Targets targets = node.targets();
    Tally tally = tallies.computeIfAbsent(node.id(), id -> new Tally());
    tally.update(node.traffic(), targets);
    double allowedLosses = tally.sent * (1 - targets.delivery());
    Instant until = targets.lastUntil();
    Concern concern = Concern.of(AlertKind.TARGET_MISSED, node.id());
    if (tally.lost > allowedLosses + 3 * Math.sqrt(allowedLosses) + 1) {
      ledger.ill(
          concern,
          PATIENCE,
          () ->
              "delivery is %s, below the target of %s"
                  .formatted(
                      Figures.percent(1 - tally.lost / tally.sent),
                      Figures.percent(targets.delivery())));
    } else if (tally.late >= SURELY_LATE) {
      ledger.ill(
          concern,
          PATIENCE,
          () ->
              "p95 latency is %s, above the target of %s"
                  .formatted(
                      Durations.describe(node.traffic().latencyP95().orElseThrow()),
                      Durations.describe(targets.latencyP95())));
    } else if (until != null
        && forecast instanceof Estimate left
        && left.countedFrom(until).daysHigh() == 0) {
      ledger.ill(
          concern,
          PATIENCE,
          () -> "battery will not last until " + LocalDate.ofInstant(until, ZoneOffset.UTC));
    } else if (tally.sent >= Traffic.RECENT / 2
        && tally.late <= FAIRLY_LATE
        && tally.lost <= allowedLosses + 0.5) {
      ledger.well(concern, PATIENCE);
    } else {
      ledger.borderline(concern);
    }
  }

  void forget(NodeId node) {
    tallies.remove(node);
  }

  /** A node's recent readings, with older ones fading out. */
  private static final class Tally {
    double sent;
    double lost;
    long late;
    private long deliveredBefore;
    private long lostBefore;

    void update(Traffic traffic, Targets targets) {
      if (traffic.delivered() == deliveredBefore) {
        return;
      }
      long newlyLost = traffic.lost() - lostBefore;
      long newlySent = Math.max(0, traffic.delivered() - deliveredBefore + newlyLost);
      double memory =
          Math.max(Traffic.RECENT, LOSSES_IN_MEMORY / Math.max(1e-4, 1 - targets.delivery()));
      double kept = Math.exp(-newlySent / memory);
      sent = sent * kept + newlySent;
      lost = Math.max(0, lost * kept + newlyLost);
      late =
          traffic.recent().stream()
              .filter(arrival -> arrival.latency().compareTo(targets.latencyP95()) > 0)
              .count();
      deliveredBefore = traffic.delivered();
      lostBefore = traffic.lost();
    }
  }
}
