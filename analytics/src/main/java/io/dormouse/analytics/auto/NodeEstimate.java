package io.dormouse.analytics.auto;

import io.dormouse.analytics.model.Activity;
import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.Fleet;
import io.dormouse.analytics.model.Node;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.Range;
import io.dormouse.analytics.model.Report;
import io.dormouse.analytics.model.Traffic;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What has been learnt of one node.
 *
 * @param node as it was last seen
 * @param since when the policy first saw it
 * @param rate its readings a second, which moves only by steps that matter
 * @param commandedAt when its desired settings last changed
 * @param strangersSince since when it has had neighbours that have never reported; null if none
 */
record NodeEstimate(
    Node node,
    Instant since,
    double rate,
    LinkRecord link,
    Instant commandedAt,
    @Nullable Instant strangersSince) {
  private static final double NOTABLE_RATE = 1.3;
  private static final double NOTABLE_LINK = 1.15;
  private static final double LINK_MEMORY_SECONDS = 4 * 3600;

  /** Commands cause retries too. Were those given full weight, they would cause more commands. */
  private static final double DISTURBED = 0.15;

  /** A node that was only just met is not taken to send more often than this. */
  private static final double LEAST_WATCHED_SECONDS = 120;

  /** After so many missing readings the rate is due to fall. */
  private static final double TELLING_SILENCE = 6;

  private static final int MISSED_REPORTS = 3;
  private static final double MISSED_READINGS = 2.5;
  private static final Duration JAM = Duration.ofMinutes(3);

  /** A command that takes longer than this no longer holds up others. */
  private static final Duration LONGEST_COMMAND = Duration.ofMinutes(10);

  /** A neighbour's first report is due by the first time. By the second, it is another site's. */
  private static final Range<Duration> STRANGERS =
      new Range<>(Duration.ofSeconds(75), Duration.ofMinutes(30));

  static NodeEstimate of(Node node, Fleet fleet) {
    Instant now = fleet.now();
    double rate = ReadingRate.of(node.traffic(), now, LEAST_WATCHED_SECONDS);
    return new NodeEstimate(
        node, now, rate, latestLink(node), now, hasStrangers(node, fleet) ? now : null);
  }

  /**
   * Takes in the node's latest state.
   *
   * @param quietFrom since when its branch has been free of commands
   */
  NodeEstimate after(Node next, Fleet fleet, Instant quietFrom) {
    Instant now = fleet.now();
    double newRate = rate;
    if (next.traffic().delivered() != node.traffic().delivered()
        || !next.reportedAt().equals(node.reportedAt())
        || silenceSeconds(now) * rate > TELLING_SILENCE) {
      double watched = Durations.seconds(Duration.between(since, now));
      double seen = ReadingRate.of(next.traffic(), now, Math.max(LEAST_WATCHED_SECONDS, watched));
      newRate =
          differ(seen, rate, NOTABLE_RATE) && (seen > rate || !mayBeJammed(next, now))
              ? seen
              : rate;
    }
    LinkRecord newLink = link;
    if (!Objects.equals(parent(next), parent(node))) {
      // The report that names a new parent counts the attempts on the old one.
      newLink = LinkRecord.NONE;
    } else if (!next.reportedAt().equals(node.reportedAt())) {
      double age = Durations.seconds(Duration.between(node.reportedAt(), next.reportedAt()));
      newLink =
          link.times(Math.exp(-age / LINK_MEMORY_SECONDS))
              .followedBy(
                  latestLink(next).times(node.reportedAt().isBefore(quietFrom) ? DISTURBED : 1));
    } else if (isFirstTuning(node, next)) {
      // On one shared window, most retries were collisions and said little of the link.
      newLink = link.atMost(LinkRecord.DOUBTED);
    }
    boolean mayHave = strangersSince != null || !next.reportedAt().equals(node.reportedAt());
    return new NodeEstimate(
        next,
        since,
        newRate,
        newLink,
        next.desired().equals(node.desired()) ? commandedAt : now,
        mayHave && hasStrangers(next, fleet)
            ? Objects.requireNonNullElse(strangersSince, now)
            : null);
  }

  /** Whether anything has changed that a plan rests on. */
  boolean isNewsAfter(NodeEstimate before) {
    Node old = before.node;
    return rate != before.rate
        || differ(link.success(), before.link.success(), NOTABLE_LINK)
        || !Objects.equals(parent(node), parent(old))
        || !schedules(node).equals(schedules(old))
        || !node.desired().equals(old.desired())
        || !node.confirmed().equals(old.confirmed())
        || !node.pinned().equals(old.pinned())
        || !node.targets().equals(old.targets())
        || !node.capabilities().equals(old.capabilities());
  }

  /** Whether it hears nodes that the gateway should soon hear too. */
  boolean hearsStrangers(Instant now) {
    return strangersSince != null && now.isBefore(strangersSince.plus(STRANGERS.max()));
  }

  /** Whether their reports are overdue, and so are probably stuck on their way through it. */
  boolean holdsUpStrangers(Instant now) {
    return strangersSince != null && STRANGERS.contains(Duration.between(strangersSince, now));
  }

  /** Whether a command is on its way, and may yet arrive soon. */
  boolean awaitsCommand(Instant now) {
    return isPending() && now.isBefore(commandedAt.plus(LONGEST_COMMAND));
  }

  /** Whether a command has gone unanswered for so long that no plan should count on it. */
  boolean isDeaf(Instant now) {
    return isPending() && !awaitsCommand(now);
  }

  /** Whether it has missed readings or a report, and so may be dead. */
  boolean isOverdue(Instant now) {
    double usual =
        node.traffic().meanInterval().map(Durations::seconds).orElse(Double.POSITIVE_INFINITY);
    double allowed = Math.min(MISSED_READINGS * usual, promisedSeconds());
    return silenceSeconds(now)
        > allowed + Math.max(LEAST_WATCHED_SECONDS, Durations.seconds(node.targets().latencyP95()));
  }

  /** Whether it has been silent for so long that nobody need stay awake for it. */
  boolean isGone(Instant now) {
    double watched = Durations.seconds(Duration.between(since, now));
    return Math.min(watched, silenceSeconds(now))
        > MISSED_REPORTS * promisedSeconds() + Durations.seconds(LONGEST_COMMAND);
  }

  /** Whether all that is known of the node dates from before the policy started. */
  boolean isStale() {
    return !node.reportedAt().isAfter(since);
  }

  /** A node that rounds a value has settled without confirming quite what was desired. */
  private boolean isPending() {
    return !node.settled() && !node.desired().differingFrom(node.confirmed()).isEmpty();
  }

  private double silenceSeconds(Instant now) {
    return Durations.seconds(Duration.between(node.lastHeard(), now));
  }

  private double promisedSeconds() {
    return Durations.seconds(node.expectedSilence().orElse(Duration.ofHours(1)));
  }

  /** Whether there is a new report, and it was measured under the confirmed settings. */
  static boolean isMeasuredAnew(Node before, Node after) {
    return after.settled() && !after.reportedAt().equals(before.reportedAt());
  }

  static boolean isFirstTuning(Node before, Node after) {
    return before.confirmed().equals(before.initial())
        && !after.confirmed().equals(after.initial());
  }

  /** For its first minutes, a jam looks just like a source that has slowed down. */
  private static boolean mayBeJammed(Node node, Instant now) {
    List<Traffic.Arrival> recent = node.traffic().recent();
    if (recent.isEmpty()) {
      return false;
    }
    Duration target = node.targets().latencyP95();
    Duration newest = Duration.between(recent.get(recent.size() - 1).takenAt(), now);
    return new Range<>(target, target.plus(JAM)).contains(newest);
  }

  private static boolean hasStrangers(Node node, Fleet fleet) {
    Report report = node.report();
    return report != null
        && report.neighbours().stream()
            .filter(other -> !other.id().equals(fleet.sink()))
            .map(other -> Optional.ofNullable(fleet.nodes().get(other.id())).map(Node::report))
            .anyMatch(Optional::isEmpty);
  }

  private static LinkRecord latestLink(Node node) {
    Report report = node.report();
    Activity activity = report == null ? null : report.activity();
    return activity == null || activity.packetsSent() == 0
        ? LinkRecord.NONE
        : new LinkRecord(activity.packetsSent(), activity.retries());
  }

  private static @Nullable NodeId parent(Node node) {
    Report report = node.report();
    return report == null ? null : report.parent();
  }

  private static List<NodeId> schedules(Node node) {
    Report report = node.report();
    return report == null ? List.of() : report.schedules();
  }

  private static boolean differ(double a, double b, double factor) {
    return a > b * factor || b > a * factor;
  }
}
