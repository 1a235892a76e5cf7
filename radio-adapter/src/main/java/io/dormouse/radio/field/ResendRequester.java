package io.dormouse.radio.field;

import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.radio.time.Backoff;
import io.dormouse.radio.time.Scheduler;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Asks one boot of a node for its missing readings: one request at a time, through the radio that
 * has heard it last.
 */
final class ResendRequester {
  private static final Duration LEAST_PATIENCE = Duration.ofSeconds(30);
  private static final Duration MOST_PATIENCE = Duration.ofMinutes(5);
  private static final Duration LONGEST_WAIT = Duration.ofMinutes(30);
  private static final Duration LONGEST_POLL = Duration.ofMinutes(5);

  /** After so many, the node must be heard before each further request. It may be dead. */
  private static final int MOST_FAILURES = 3;

  private final ReadingSequence readings;
  private final Scheduler scheduler;
  private ResendQueue queue;
  private Peer peer;
  private Duration patience = LEAST_PATIENCE;
  private Scheduler.@Nullable Timer timer;
  private int failures;

  /** The readings below this have had their time to arrive by themselves. */
  private long overdueBelow;

  private ResendQueue.@Nullable Request request;
  private boolean requestSent;
  private long awaited;

  ResendRequester(ReadingSequence readings, Scheduler scheduler, ResendQueue queue, Peer peer) {
    this.readings = readings;
    this.scheduler = scheduler;
    this.queue = queue;
    this.peer = peer;
  }

  /** Follows each fresh frame of the node, once its contents have been taken. */
  void heard(ResendQueue radioQueue, Peer radioPeer, Duration transit) {
    queue = radioQueue;
    peer = radioPeer;
    patience = Durations.min(MOST_PATIENCE, Durations.max(LEAST_PATIENCE, transit.multipliedBy(4)));
    if (request != null) {
      review(request);
    } else if (timer == null) {
      askLater();
    }
  }

  /** The first hop has acknowledged this field, so the wait for the answer begins. */
  void sent(ResendField field) {
    if (request != null && request.field().equals(field)) {
      requestSent = true;
      after(patience, this::fail);
    }
  }

  /** Asks nothing more until the node is heard again. */
  void stop() {
    cancelTimer();
    ResendQueue.Request open = request;
    request = null;
    if (open != null) {
      open.queue().remove(open);
    }
  }

  private void review(ResendQueue.Request open) {
    long left = open.field().sequences().filter(readings::wants).count();
    if (left == 0) {
      failures = 0;
      ask();
    } else if (!requestSent && (left < awaited || hasMoved(open))) {
      ask();
    } else if (left < awaited) {
      failures = 0;
      awaited = left;
      after(patience, this::fail);
    }
  }

  private boolean hasMoved(ResendQueue.Request open) {
    return !open.peer().equals(peer) || !open.hop().equals(queue.firstHopTo(peer).orElse(null));
  }

  private void askLater() {
    if (!readings.wantsAny()) {
      failures = 0;
      return;
    }
    long end = readings.end();
    after(
        new Backoff(patience, LONGEST_WAIT).after(failures + 1),
        () -> {
          overdueBelow = end;
          ask();
        });
  }

  private void ask() {
    stop();
    ResendField field = readings.oldestWanted(overdueBelow, ResendQueue.MOST_READINGS);
    NodeId hop = queue.firstHopTo(peer).orElse(null);
    if (field == null) {
      askLater();
    } else if (hop == null) {
      fail();
    } else {
      request =
          new ResendQueue.Request(
              queue, peer, hop, field, () -> after(LONGEST_POLL.plus(patience), this::fail));
      requestSent = false;
      awaited = field.count();
      queue.add(request);
    }
  }

  private void fail() {
    stop();
    if (++failures < MOST_FAILURES) {
      askLater();
    }
  }

  private void after(Duration delay, Runnable task) {
    cancelTimer();
    timer =
        scheduler.schedule(
            delay,
            () -> {
              timer = null;
              task.run();
            });
  }

  private void cancelTimer() {
    if (timer != null) {
      timer.cancel();
      timer = null;
    }
  }
}
