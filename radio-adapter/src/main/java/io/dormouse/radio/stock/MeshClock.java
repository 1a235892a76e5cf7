package io.dormouse.radio.stock;

import io.dormouse.analytics.model.Durations;
import io.dormouse.radio.time.Scheduler;
import io.dormouse.radio.xbee.AtCommand;
import io.dormouse.radio.xbee.XBeeCoordinator;
import java.time.Duration;

/**
 * Knows when a sleeping mesh is awake, and counts its wakes. The gateway's module says so itself if
 * SO bit 2 is set, and is otherwise asked, which costs no airtime.
 */
final class MeshClock {
  private static final Duration POLL = Duration.ofMillis(200);

  /** Polling starts so long before a wake is due, to find the network asleep first. */
  private static final Duration LEAD = Duration.ofSeconds(3);

  /** The start of a wake is left to the sync, and its end to the last replies. */
  private static final Duration LONGEST_MARGIN = Duration.ofMillis(400);

  private final XBeeCoordinator coordinator;
  private final Scheduler scheduler;
  private final Runnable onOpen;
  private Scheduler.Timer poll = Scheduler.Timer.NONE;
  private Scheduler.Timer opening = Scheduler.Timer.NONE;
  private Duration wakeTime = Duration.ofSeconds(2);
  private Duration wokeAt = Duration.ZERO;
  private boolean reportsStatus;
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
            onWake(Duration.ZERO);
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
    pollAfter(POLL);
  }

  /** Ends the counting, and so all that waits for a wake. */
  void stop() {
    onAsleep();
    poll.cancel();
    stopped = true;
  }

  /** Takes what the gateway's module has said of itself. */
  void follow(Duration sleep, Duration wake, boolean moduleReportsStatus) {
    wakeTime = wake;
    reportsStatus = moduleReportsStatus;
    Duration untilWake = wokeAt.plus(wake).plus(sleep).minus(scheduler.uptime());
    pollAfter(open ? Durations.max(POLL, untilWake.minus(LEAD).minus(sleep.dividedBy(100))) : POLL);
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

  private void pollAfter(Duration delay) {
    poll.cancel();
    if (!stopped && !reportsStatus && coordinator.isUp()) {
      poll = scheduler.schedule(delay, this::poll);
    }
  }

  private void poll() {
    pollAfter(POLL);
    Duration askedAt = scheduler.uptime();
    coordinator.localQueued(
        AtCommand.of(MeshRegister.SLEEP_STATUS.command()),
        reply -> {
          if (reply.value().isEmpty()) {
            // A module with SM=8 sleeps too. Its silence counts only if nothing has come since.
            seenAsleep |= askedAt.compareTo(wokeAt.plus(wakeTime)) > 0;
          } else if ((reply.value().getAsLong() & MeshRegister.NETWORK_AWAKE) == 0) {
            onAsleep();
          } else if (seenAsleep) {
            onWake(POLL);
          }
        });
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
