package io.dormouse.radio.stock;

import io.dormouse.analytics.model.Durations;
import io.dormouse.radio.time.Scheduler;
import io.dormouse.radio.xbee.AtCommand;
import io.dormouse.radio.xbee.AtReply;
import io.dormouse.radio.xbee.XBeeCoordinator;
import java.time.Duration;
import java.util.Optional;

/**
 * Knows when a sleeping mesh is awake, and counts its wakes. The gateway's module is asked, which
 * costs no airtime, for as long as it does not say so itself. Failing both, a node's frame tells.
 */
final class MeshClock {
  private static final Duration POLL = Duration.ofMillis(200);

  /** At 9600 baud, a question and its answer take nearly half of this. */
  private static final Duration FASTEST_POLL = Duration.ofMillis(50);

  private static final int POLLS_PER_WAKE = 4;

  /** After so many periods without a wake that could be used, the clock has lost the network. */
  private static final int PERIODS_UNTIL_LOST = 3;

  /** Polling starts so many polls before a wake is due, to find the network asleep first. */
  private static final int LEAD = 15;

  /** The start of a wake is left to the sync, and its end to the last replies. */
  private static final Duration LONGEST_MARGIN = Duration.ofMillis(400);

  private final XBeeCoordinator coordinator;
  private final Scheduler scheduler;
  private final Runnable onOpen;
  private Scheduler.Timer poll = Scheduler.Timer.NONE;
  private Scheduler.Timer opening = Scheduler.Timer.NONE;
  private Duration wakeTime = Duration.ofSeconds(2);
  private Duration wokeAt = Duration.ZERO;
  private Duration sleepTime = Duration.ZERO;
  private Duration usableAt = Duration.ZERO;

  /** Whether the latest wake was reported with modem status 0B. SO bit 2 is no proof of that. */
  private boolean reportsStatus;

  private boolean refusesPolls;
  private boolean seenAsleep;
  private boolean open;
  private boolean stopped;
  private long wakes;

  /** {@code onOpen} runs once in each wake, as soon as commands may be sent. */
  MeshClock(XBeeCoordinator coordinator, Scheduler scheduler, Runnable onOpen) {
    this.coordinator = coordinator;
    this.scheduler = scheduler;
    this.onOpen = onOpen;
    coordinator.onSleepStatus(
        awake -> {
          if (awake) {
            onWakeReported();
          } else {
            onAsleep();
          }
        });
  }

  /** Starts afresh, since a module that has reset may be anywhere in the cycle. */
  void restart() {
    onAsleep();
    seenAsleep = false;
    reportsStatus = false;
    refusesPolls = false;
    usableAt = scheduler.uptime();
    pollAfter(pollInterval());
  }

  /** Ends the counting, and so all that waits for a wake. */
  void stop() {
    onAsleep();
    poll.cancel();
    stopped = true;
  }

  /** Takes what the gateway's module has said of itself. */
  void follow(Duration sleep, Duration wake) {
    sleepTime = sleep;
    wakeTime = wake;
    planPoll();
  }

  /** A node's frame shows that the network is awake, though not since when. */
  void onNodeHeard() {
    Duration sinceWake = scheduler.uptime().minus(wokeAt);
    if (((refusesPolls && !reportsStatus) || isLost())
        && sinceWake.compareTo(wakeTime.plus(sleepTime.dividedBy(2))) > 0) {
      onWake(margin());
    }
  }

  /** Why no node can be asked anything, in words that follow "waiting for". */
  Optional<String> trouble() {
    if (!isLost()) {
      return Optional.empty();
    }
    return Optional.of(
        "a wake of the network. The gateway's module reports none (SO bit 2) and %s, and no node is heard"
            .formatted(
                refusesPolls ? "refuses SS" : "shows none in SS that is long enough to use"));
  }

  /** Whether a wake may be over before the gateway's module has answered its questions. */
  boolean isBrief() {
    return pollInterval().compareTo(POLL) < 0;
  }

  /** How many wakes there have been in this run. */
  long wakes() {
    return wakes;
  }

  /** Whether a command that is sent now can be answered before the network sleeps. */
  boolean isOpen() {
    return open
        && !stopped
        && scheduler.uptime().compareTo(wokeAt.plus(wakeTime).minus(margin())) < 0;
  }

  private boolean isLost() {
    Duration longest = sleepTime.plus(wakeTime).multipliedBy(PERIODS_UNTIL_LOST);
    return !sleepTime.isZero() && scheduler.uptime().minus(usableAt).compareTo(longest) > 0;
  }

  private Duration pollInterval() {
    return Durations.max(FASTEST_POLL, Durations.min(POLL, wakeTime.dividedBy(POLLS_PER_WAKE)));
  }

  private void planPoll() {
    Duration untilWake = wokeAt.plus(wakeTime).plus(sleepTime).minus(scheduler.uptime());
    Duration slack = pollInterval().multipliedBy(LEAD).plus(sleepTime.dividedBy(100));
    if (reportsStatus) {
      pollAfter(untilWake.plus(slack));
    } else {
      pollAfter(open ? untilWake.minus(slack) : Duration.ZERO);
    }
  }

  private void pollAfter(Duration delay) {
    poll.cancel();
    if (!stopped && coordinator.isUp()) {
      poll = scheduler.schedule(Durations.max(pollInterval(), delay), this::poll);
    }
  }

  private void poll() {
    if (reportsStatus) {
      // The report is overdue, and a wake that is under way began nobody knows when.
      reportsStatus = false;
      seenAsleep = false;
    }
    if (refusesPolls) {
      return;
    }
    pollAfter(pollInterval());
    Duration askedAt = scheduler.uptime();
    coordinator.localQueued(
        AtCommand.of(MeshRegister.SLEEP_STATUS.command()),
        reply -> {
          if (reply.status() != AtReply.Status.UNANSWERED && reply.value().isEmpty()) {
            refusesPolls = true;
          } else if (reply.value().isEmpty()) {
            // A module with SM=8 sleeps too. Its silence counts only if nothing has come since.
            seenAsleep |= askedAt.compareTo(wokeAt.plus(wakeTime)) > 0;
          } else if ((reply.value().getAsLong() & MeshRegister.NETWORK_AWAKE) == 0) {
            onAsleep();
          } else if (seenAsleep) {
            onWake(pollInterval());
          }
        });
  }

  private void onWakeReported() {
    boolean counted = !reportsStatus && isOpen();
    reportsStatus = true;
    if (!counted) {
      onWake(Duration.ZERO);
    }
    planPoll();
  }

  private void onWake(Duration ago) {
    onAsleep();
    seenAsleep = false;
    wokeAt = scheduler.uptime().minus(ago);
    opening =
        scheduler.schedule(
            margin().minus(Durations.min(ago, margin())),
            () -> {
              if (!stopped) {
                wakes++;
                open = true;
                usableAt = isOpen() ? scheduler.uptime() : usableAt;
                onOpen.run();
              }
            });
  }

  private void onAsleep() {
    opening.cancel();
    open = false;
    seenAsleep = true;
  }

  private Duration margin() {
    return Durations.min(LONGEST_MARGIN, wakeTime.dividedBy(6));
  }
}
