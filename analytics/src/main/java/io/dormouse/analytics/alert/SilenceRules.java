package io.dormouse.analytics.alert;

import io.dormouse.analytics.internal.silence.Silence;
import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.Fleet;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.Node;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.SilenceLimit;
import io.dormouse.analytics.model.StockTraits;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;

/**
 * Alerts on nodes that have gone quiet, with one alert for each cause rather than for each node.
 */
final class SilenceRules {
  private static final int LEAST_FIELD = 5;

  /** A Dormouse node with no news reports ever more rarely, up to so many periods apart. */
  private static final int MOST_REPORT_PERIODS = 32;

  private final Ledger ledger;
  private final Function<NodeId, Thresholds> thresholds;

  /** The uptime since which each radio has been up, and since which it has also heard its field. */
  private final Map<String, Duration> upSince = new HashMap<>();

  private final Map<String, Duration> hearingSince = new HashMap<>();

  /** The uptime at which each silent node was last found so. */
  private final Map<NodeId, Duration> overdueAt = new HashMap<>();

  SilenceRules(Ledger ledger, Function<NodeId, Thresholds> thresholds) {
    this.ledger = ledger;
    this.thresholds = thresholds;
  }

  /** Nobody can be blamed for the time before now, when the radio was down. */
  void startOver(String radio) {
    upSince.remove(radio);
    hearingSince.remove(radio);
  }

  void startAllOver() {
    upSince.clear();
    hearingSince.clear();
  }

  /** For how long a radio has been hearing its field without a break. */
  Duration hearing(String radio) {
    return ledger.uptime().minus(hearingSince.computeIfAbsent(radio, name -> ledger.uptime()));
  }

  void judge(String radio, Fleet fleet) {
    Duration uptime = ledger.uptime();
    Duration up = uptime.minus(upSince.computeIfAbsent(radio, name -> uptime));
    if (judgeField(radio, fleet, up)) {
      hearingSince.put(radio, uptime);
    }
    Duration hearing = hearing(radio);
    for (Node node : fleet.nodes().values()) {
      Concern concern = Concern.of(AlertKind.NODE_SILENT, node.id());
      SilenceLimit limit = thresholds.apply(node.id()).silenceLimit();
      Duration silence = silence(node, fleet);
      if (!Silence.exceeds(node, silence, limit)) {
        // A longer limit, as from a new report period, brings no node back.
        Duration overdue = overdueAt.get(node.id());
        Duration since = overdue == null ? up : Durations.min(up, uptime.minus(overdue));
        if (silence.compareTo(since) <= 0 && !silence.isNegative()) {
          overdueAt.remove(node.id());
          ledger.well(concern, Duration.ZERO);
        }
      } else if (Silence.exceeds(node, blamed(node, silence, hearing), limit)
          && !isBehindSilentRelay(node, fleet)) {
        overdueAt.put(node.id(), uptime);
        ledger.ill(concern, Duration.ZERO, () -> describe(node, silence));
      }
    }
  }

  /** Judges at half the nodes' limit, so that it is known before the first of them is overdue. */
  private boolean judgeField(String radio, Fleet fleet, Duration up) {
    int quiet = 0;
    int late = 0;
    int heard = 0;
    int expected = 0;
    for (Node node : fleet.nodes().values()) {
      if (node.pace() == StockTraits.Pace.EVENTS) {
        continue;
      }
      expected++;
      Duration silence = silence(node, fleet);
      double allowed = thresholds.apply(node.id()).missedReports() / 2.0;
      if (!Silence.isLate(node, silence, allowed)) {
        heard += silence.compareTo(up) <= 0 ? 1 : 0;
      } else if (!ledger.isFiring(Concern.of(AlertKind.NODE_SILENT, node.id()))) {
        quiet++;
        late += Silence.isLate(node, blamed(node, silence, up), allowed) ? 1 : 0;
      }
    }
    Concern concern = Concern.of(AlertKind.FIELD_SILENT, radio);
    int size = expected;
    int count = late;
    if (late >= LEAST_FIELD && late * 2 > size) {
      ledger.ill(
          concern,
          Duration.ZERO,
          () ->
              "radio %s works, but %d of its %d nodes are silent; check its antenna, its channel and the relays next to it"
                  .formatted(radio, count, size));
      return true;
    }
    if (quiet < LEAST_FIELD || heard > quiet) {
      ledger.well(concern, Duration.ZERO);
    }
    return false;
  }

  /**
   * The part of a silence that is the node's fault. While the gateway was not listening, a node
   * that sends only reports may have announced a longer wait, in step with the time that passed.
   */
  private static Duration blamed(Node node, Duration silence, Duration listening) {
    Duration away = silence.minus(listening);
    if (away.isNegative()) {
      return silence;
    }
    return node.intended()
        .get(Knob.REPORT_PERIOD)
        .filter(period -> node.traffic().usualPause().isEmpty())
        .map(
            period -> Durations.min(away.multipliedBy(3), period.multipliedBy(MOST_REPORT_PERIODS)))
        .map(listening::minus)
        .orElse(listening);
  }

  private static boolean isBehindSilentRelay(Node node, Fleet fleet) {
    return Silence.relayOf(node, fleet)
        .filter(relay -> Silence.isLate(relay, silence(relay, fleet), 1))
        .isPresent();
  }

  private static Duration silence(Node node, Fleet fleet) {
    return Duration.between(node.lastHeard(), fleet.now());
  }

  private static String describe(Node node, Duration silence) {
    String silent = "silent for " + Durations.describe(silence);
    if (Silence.leavesQuestionsUnanswered(node)) {
      return silent + ", and it no longer answers questions";
    }
    return silent
        + Silence.interval(node)
            .map(gap -> "; it is due every " + Durations.describe(gap))
            .orElse("");
  }
}
