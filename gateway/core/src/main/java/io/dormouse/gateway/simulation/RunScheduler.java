package io.dormouse.gateway.simulation;

import io.dormouse.radio.time.Scheduler;
import java.time.Duration;
import java.time.Instant;

/**
 * The scheduler as one run of a gateway sees it: uptime starts at zero, and a kill ends all tasks.
 */
final class RunScheduler implements Scheduler {
  private final Scheduler world;
  private final Duration started;
  private boolean killed;

  RunScheduler(Scheduler world) {
    this.world = world;
    started = world.uptime();
  }

  void kill() {
    killed = true;
  }

  @Override
  public Instant now() {
    return world.now();
  }

  @Override
  public Duration uptime() {
    return world.uptime().minus(started);
  }

  @Override
  public Timer schedule(Duration delay, Runnable task) {
    return world.schedule(
        delay,
        () -> {
          if (!killed) {
            task.run();
          }
        });
  }

  @Override
  public void execute(Runnable task) {
    schedule(Duration.ZERO, task);
  }
}
