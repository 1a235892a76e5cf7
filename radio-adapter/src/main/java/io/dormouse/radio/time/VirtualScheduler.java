package io.dormouse.radio.time;

import java.time.Duration;
import java.time.Instant;

/** A scheduler whose time passes only when asked to, on the caller's thread and no other. */
public final class VirtualScheduler implements Scheduler {
  private final TimerQueue timers = new TimerQueue();
  private Instant wallAtStart;
  private long nanos;

  public VirtualScheduler() {
    this(Instant.parse("2026-01-01T00:00:00Z"));
  }

  public VirtualScheduler(Instant start) {
    wallAtStart = start;
  }

  /** Runs, in order, all that falls due in the coming {@code duration}. */
  public void advance(Duration duration) {
    long end = nanos + duration.toNanos();
    for (long due = timers.nextDueNanos(); due <= end; due = timers.nextDueNanos()) {
      nanos = due;
      timers.take().run();
    }
    nanos = end;
  }

  /** How long nothing is due, up to a limit. Another simulator may run ahead for so long. */
  public Duration idleFor(Duration atMost) {
    return Duration.ofNanos(Math.min(atMost.toNanos(), timers.nextDueNanos() - nanos));
  }

  /** Steps the wall clock, as a first contact with a time server does. */
  public void stepWallClock(Duration step) {
    wallAtStart = wallAtStart.plus(step);
  }

  @Override
  public Instant now() {
    return wallAtStart.plusNanos(nanos);
  }

  @Override
  public Duration uptime() {
    return Duration.ofNanos(nanos);
  }

  @Override
  public Timer schedule(Duration delay, Runnable task) {
    return timers.add(nanos + Math.max(0, delay.toNanos()), task);
  }

  @Override
  public void execute(Runnable task) {
    timers.add(nanos, task);
  }
}
