package io.dormouse.analytics.alert;

import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.Fleet;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.MeshTraits;
import io.dormouse.analytics.model.Node;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.Report;
import io.dormouse.analytics.model.StockTraits;
import io.dormouse.analytics.model.Traffic;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Alerts on nodes that have gone quiet, with one alert for each cause rather than for each node.
 */
final class SilenceRules {
  /** For the way through the network, and so that a fast sender may pause. */
  private static final Duration GRACE = Duration.ofMinutes(1);

  /** The longest silence of a node whose schedule is not known. */
  private static final Duration UNKNOWN_SCHEDULE = Duration.ofHours(25);

  private static final int LEAST_FIELD = 5;

  private final Ledger ledger;
  private final Function<NodeId, Thresholds> thresholds;

  /** The uptime since which each radio has been up, and since which it has also heard its field. */
  private final Map<String, Duration> upSince = new HashMap<>();

  private final Map<String, Duration> hearingSince = new HashMap<>();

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
      Thresholds limits = thresholds.apply(node.id());
      Duration silence = silence(node, fleet);
      if (!isSilent(node, silence, limits)) {
        if (silence.compareTo(up) <= 0 && !silence.isNegative()) {
          ledger.well(concern, Duration.ZERO);
        }
      } else if (isSilent(node, hearing, limits) && !isBehindSilentRelay(node, fleet)) {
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
      if (!isLate(node, silence, allowed)) {
        heard += silence.compareTo(up) <= 0 ? 1 : 0;
      } else if (!ledger.isFiring(Concern.of(AlertKind.NODE_SILENT, node.id()))) {
        quiet++;
        late += isLate(node, up, allowed) ? 1 : 0;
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

  private boolean isBehindSilentRelay(Node node, Fleet fleet) {
    Node parent = parent(node, fleet);
    Report own = node.report();
    Report relays = parent == null ? null : parent.report();
    // Hops must fall, or two stale reports that name each other would hide both nodes.
    return parent != null
        && own != null
        && relays != null
        && relays.hops() < own.hops()
        && isLate(parent, silence(parent, fleet), 1);
  }

  private static @Nullable Node parent(Node node, Fleet fleet) {
    Report report = node.report();
    return report == null ? null : fleet.nodes().get(report.parent());
  }

  private static Duration silence(Node node, Fleet fleet) {
    return Duration.between(node.lastHeard(), fleet.now());
  }

  private static boolean isSilent(Node node, Duration silence, Thresholds limits) {
    Duration longest = limits.longestSilence();
    if (longest != null && silence.compareTo(longest) > 0) {
      return true;
    }
    if (leavesQuestionsUnanswered(node)) {
      return silence.compareTo(GRACE) > 0;
    }
    // The operator's limit replaces our guess for a node whose schedule is not known.
    return (longest == null || node.expectedSilence().isPresent())
        && isLate(node, silence, limits.missedReports());
  }

  private static boolean leavesQuestionsUnanswered(Node node) {
    StockTraits stock = node.capabilities().stock();
    return stock != null && stock.answering() == StockTraits.Answering.NO_LONGER;
  }

  private static boolean isLate(Node node, Duration silence, double intervals) {
    if (silence.compareTo(GRACE) <= 0 || node.pace() == StockTraits.Pace.EVENTS) {
      return false;
    }
    Optional<Duration> usual = node.expectedSilence();
    if (usual.isEmpty()) {
      return silence.compareTo(UNKNOWN_SCHEDULE) > 0;
    }
    // The mean is cheap and never above the longest pause, so it clears most nodes.
    double perInterval = Durations.seconds(silence.minus(GRACE)) / intervals;
    return perInterval > Durations.seconds(usual.get())
        && perInterval > Durations.seconds(interval(node).orElseThrow());
  }

  /** What the node promises, or else its longest recent pause: a stock node sends in bursts. */
  private static Optional<Duration> interval(Node node) {
    Report report = node.report();
    if (report != null && report.nextWithin() != null) {
      return Optional.of(report.nextWithin());
    }
    List<Traffic.Arrival> recent = node.traffic().recent();
    return IntStream.range(1, recent.size())
        .mapToObj(i -> Duration.between(recent.get(i - 1).takenAt(), recent.get(i).takenAt()))
        .max(Comparator.naturalOrder())
        .map(pause -> Durations.max(pause, meshPeriod(node)));
  }

  /** Whatever its sketch does, a node of a mesh sends nothing before the network's next wake. */
  private static Duration meshPeriod(Node node) {
    MeshTraits mesh = node.capabilities().mesh();
    return mesh == null
        ? Duration.ZERO
        : node.intended().get(Knob.DUTY).map(mesh.cycle()::at).orElse(mesh.cycle()).period();
  }

  private static String describe(Node node, Duration silence) {
    String silent = "silent for " + Durations.describe(silence);
    if (leavesQuestionsUnanswered(node)) {
      return silent + ", and it no longer answers questions";
    }
    return silent
        + node.expectedSilence()
            .flatMap(known -> interval(node))
            .map(gap -> "; it is due every " + Durations.describe(gap))
            .orElse("");
  }
}
