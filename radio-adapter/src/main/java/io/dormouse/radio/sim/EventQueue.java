package io.dormouse.radio.sim;

import io.dormouse.radio.time.Scheduler;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;

/**
 * The field's clock and its pending events, behind a single timer of the host's scheduler.
 *
 * <p>Each event runs at exactly its own time, even when a real scheduler calls late, so a busy host
 * delays the field but never distorts it. The node agents use this as their scheduler.
 */
final class EventQueue implements Scheduler {
  static final long NEVER = Long.MAX_VALUE;

  private final Scheduler host;
  private final Runnable onHostTimer = this::onHostTimer;
  private Alarm[] heap = new Alarm[64];
  private int size;
  private long alarmsSet;
  private long now;
  private long hostStart;
  private boolean started;
  private boolean running;
  private Timer hostTimer = Timer.NONE;
  private long hostTimerDue = NEVER;

  EventQueue(Scheduler host) {
    this.host = host;
  }

  /** Nanoseconds since the start. */
  long nanos() {
    return now;
  }

  Alarm alarm(Runnable task) {
    return new Alarm(task);
  }

  void at(long time, Runnable task) {
    alarm(task).set(time);
  }

  void start() {
    if (started) {
      throw new IllegalStateException("the simulated field has already been started");
    }
    started = true;
    hostStart = host.uptime().toNanos();
    armHostTimer();
  }

  void stop() {
    while (size > 0) {
      heap[0].cancel();
    }
    started = false;
    hostTimer.cancel();
  }

  /** Brings the field up to the host's time. Every call from outside begins with this. */
  void catchUp() {
    if (running || !started) {
      return;
    }
    running = true;
    try {
      long until = hostNanos();
      while (size > 0 && heap[0].due <= until) {
        Alarm next = heap[0];
        now = next.due;
        next.cancel();
        next.task.run();
      }
      now = until;
    } finally {
      running = false;
      armHostTimer();
    }
  }

  @Override
  public Instant now() {
    return started ? host.now().minusNanos(hostNanos() - now) : host.now();
  }

  @Override
  public Duration uptime() {
    return Duration.ofNanos(now);
  }

  @Override
  public Timer schedule(Duration delay, Runnable task) {
    Alarm alarm = alarm(task);
    alarm.set(now + delay.toNanos());
    return alarm;
  }

  @Override
  public void execute(Runnable task) {
    at(now, task);
  }

  private long hostNanos() {
    return host.uptime().toNanos() - hostStart;
  }

  private void onHostTimer() {
    hostTimerDue = NEVER;
    catchUp();
  }

  private void armHostTimer() {
    if (started && !running && size > 0 && heap[0].due < hostTimerDue) {
      hostTimer.cancel();
      hostTimerDue = heap[0].due;
      hostTimer = host.schedule(Duration.ofNanos(hostTimerDue - hostNanos()), onHostTimer);
    }
  }

  /** Moves an alarm from a free place of the heap to where it belongs. */
  private void sift(Alarm alarm, int from) {
    int place = from;
    while (place > 0 && alarm.precedes(heap[(place - 1) / 2])) {
      put(heap[(place - 1) / 2], place);
      place = (place - 1) / 2;
    }
    for (int child = 2 * place + 1; child < size; child = 2 * place + 1) {
      if (child + 1 < size && heap[child + 1].precedes(heap[child])) {
        child++;
      }
      if (!heap[child].precedes(alarm)) {
        break;
      }
      put(heap[child], place);
      place = child;
    }
    put(alarm, place);
  }

  private void put(Alarm alarm, int place) {
    heap[place] = alarm;
    alarm.place = place;
  }

  /** An event that can be set again and again. Alarms due together run in the order of setting. */
  final class Alarm implements Timer {
    private final Runnable task;
    private long due;
    private long order;
    private int place = -1;

    private Alarm(Runnable task) {
      this.task = task;
    }

    void set(long time) {
      due = Math.max(time, now);
      order = alarmsSet++;
      if (place < 0 && size == heap.length) {
        heap = Arrays.copyOf(heap, 2 * size);
      }
      sift(this, place < 0 ? size++ : place);
      armHostTimer();
    }

    boolean isSet() {
      return place >= 0;
    }

    @Override
    public void cancel() {
      if (place >= 0) {
        if (place < --size) {
          sift(heap[size], place);
        }
        place = -1;
      }
    }

    private boolean precedes(Alarm other) {
      return due < other.due || (due == other.due && order < other.order);
    }
  }
}
