package io.dormouse.analytics.internal.silence;

import io.dormouse.analytics.model.Capabilities;
import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.analytics.model.Fleet;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.MeshTraits;
import io.dormouse.analytics.model.Node;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.model.Report;
import io.dormouse.analytics.model.SilenceLimit;
import io.dormouse.analytics.model.SleepCycle;
import io.dormouse.analytics.model.StockTraits;
import io.dormouse.analytics.model.Traffic;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;

/** The one judge of how often a node is due, and of when it has been quiet for too long. */
public final class Silence {
  /** For the way through the network, and so that a fast sender may pause. */
  private static final Duration GRACE = Duration.ofMinutes(1);

  /** The longest silence of a node whose schedule is not known. */
  private static final Duration UNKNOWN_SCHEDULE = Duration.ofHours(25);

  /**
   * So many readings show that they flow, and so many of their pauses that they have broken off.
   */
  private static final int READINGS = 10;

  /** A node whose readings merely stop says so within this many report periods. */
  private static final int REPORT_PERIODS = 3;

  private Silence() {}

  /** Whether a node that has been quiet for this long is to be reported as silent. */
  public static boolean exceeds(Node node, Duration quiet, SilenceLimit limit) {
    Duration longest = limit.longest();
    if (longest != null && quiet.compareTo(longest) > 0) {
      return true;
    }
    if (leavesQuestionsUnanswered(node)) {
      return quiet.compareTo(GRACE) > 0;
    }
    // The operator's limit replaces our guess for a node whose schedule is not known.
    return isLate(node, quiet, limit.missedIntervals())
        && (longest == null || interval(node).isPresent());
  }

  /**
   * Whether nothing should be decided for a node: it is silent, or its readings have broken off.
   * The latter tells hours sooner for a steady Dormouse node, but is too unsure for an alert.
   */
  public static boolean isMissing(Node node, Instant now) {
    return isMissing(node, Duration.between(node.lastHeard(), now));
  }

  /** The same, where only this much of the silence counts. */
  public static boolean isMissing(Node node, Duration quiet) {
    return exceeds(node, quiet, node.silenceLimit()) || hasBrokenOff(node, quiet);
  }

  /** Whether a node that sends by a timer has let so many of its intervals pass. */
  public static boolean isLate(Node node, Duration quiet, double intervals) {
    if (quiet.compareTo(GRACE) <= 0 || node.pace() == StockTraits.Pace.EVENTS) {
      return false;
    }
    return interval(node)
        .map(due -> Durations.seconds(quiet.minus(GRACE)) > intervals * Durations.seconds(due))
        .orElse(quiet.compareTo(UNKNOWN_SCHEDULE) > 0);
  }

  public static boolean leavesQuestionsUnanswered(Node node) {
    StockTraits stock = node.capabilities().stock();
    return stock != null && stock.answering() == StockTraits.Answering.NO_LONGER;
  }

  /** The longest wait for a node's next frame; empty if that is not known, or it has no timer. */
  public static Optional<Duration> interval(Node node) {
    if (node.pace() != StockTraits.Pace.REGULAR) {
      return Optional.empty();
    }
    Optional<Duration> promised = Optional.ofNullable(node.report()).map(Report::nextWithin);
    Optional<Duration> seen = node.traffic().expectedPause();
    // A stock node's promise is our own reckoning, which its owner may have overtaken.
    boolean ownWord = node.capabilities().kind() == Capabilities.Kind.DORMOUSE;
    return promised
        .map(wait -> ownWord ? wait : Durations.max(wait, seen.orElse(wait)))
        .or(() -> seen)
        .map(wait -> Durations.max(wait, imposedPause(node)));
  }

  /** The relay that a node sends through, by its latest report. */
  public static Optional<Node> relayOf(Node node, Fleet fleet) {
    Report own = node.report();
    if (own == null) {
      return Optional.empty();
    }
    // Hops must fall, or two stale reports that name each other would hide both nodes.
    return Optional.ofNullable(fleet.nodes().get(own.parent()))
        .filter(relay -> relay.report() != null && relay.report().hops() < own.hops());
  }

  /** What its settings make a node wait, from the moment that they are desired. */
  private static Duration imposedPause(Node node) {
    NodeSettings settings = node.intended();
    Optional<DutyCycle> duty = settings.get(Knob.DUTY);
    MeshTraits mesh = node.capabilities().mesh();
    SleepCycle cycle = node.capabilities().sleepCycle();
    if (mesh != null) {
      return duty.map(mesh.cycle()::at).orElse(mesh.cycle()).period();
    }
    return cycle != null
        ? duty.map(cycle::withDuty).orElse(cycle).sleep()
        : settings.get(Knob.REPORT_PERIOD).orElse(Duration.ZERO);
  }

  private static boolean hasBrokenOff(Node node, Duration quiet) {
    Traffic traffic = node.traffic();
    Duration pause = traffic.expectedPause().orElse(null);
    if (pause == null
        || traffic.delivered() < READINGS
        || quiet.compareTo(pause.multipliedBy(READINGS)) <= 0) {
      return false;
    }
    Duration beyond = quiet.minus(pause.multipliedBy(READINGS));
    return node.intended()
            .get(Knob.REPORT_PERIOD)
            .filter(period -> beyond.compareTo(period.multipliedBy(REPORT_PERIODS)) > 0)
            .isPresent()
        && traffic.flowsAt(node.lastHeard(), pause);
  }
}
