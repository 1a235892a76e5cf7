package io.dormouse.gateway;

import io.dormouse.config.BadInputException;
import io.dormouse.config.settings.Settings;
import io.dormouse.gateway.api.HttpFront;
import io.dormouse.gateway.api.MqttFront;
import io.dormouse.gateway.internal.Internal;
import io.dormouse.gateway.internal.running.LoopParts;
import io.dormouse.gateway.internal.running.Monitor;
import io.dormouse.gateway.internal.running.PoolThreads;
import io.dormouse.gateway.internal.running.Threads;
import io.dormouse.gateway.journal.Journal;
import io.dormouse.gateway.loop.Audit;
import io.dormouse.gateway.loop.ControlLoop;
import io.dormouse.gateway.loop.Scope;
import io.dormouse.gateway.ops.FleetFollower;
import io.dormouse.gateway.ops.Operations;
import io.dormouse.gateway.ops.Refusal;
import io.dormouse.gateway.radios.Radios;
import io.dormouse.gateway.sink.Sink;
import io.dormouse.gateway.sink.Sinks;
import io.dormouse.gateway.staged.StagedRollouts;
import io.dormouse.radio.time.RealScheduler;
import java.net.URI;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A running gateway. Its methods are for any thread, and it leaves nothing open once closed. */
public final class Gateway implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Gateway.class);

  private final Deque<Runnable> closers = new ArrayDeque<>();
  private final Threads threads = new Threads();
  private final RealScheduler scheduler = new RealScheduler("dormouse-loop");
  private final Journal journal;
  private final Sinks sinks;
  private final ControlLoop loop;
  private final Audit audit;
  private final Radios radios;
  private final Monitor monitor;
  private final Operations operations;
  private final HttpFront http;
  private final MqttFront mqtt;
  private Settings settings;

  private Gateway(Settings settings, Extras extras) {
    this.settings = settings;
    try {
      journal = Journal.open(settings.dataDir(), settings.journal(), scheduler, threads);
      closers.push(journal::close);
      sinks = Sinks.open(journal, settings, threads);
      closers.push(sinks::close);
      extras.sinks().forEach(sinks::attach);
      sinks.forgetUnattached();
      closers.push(scheduler::close);
      PoolThreads plannerThreads = threads.pool("planner");
      ExecutorService planner = Executors.newSingleThreadExecutor(plannerThreads);
      closers.push(() -> plannerThreads.stop(planner));
      loop =
          openOnLoop(
              () -> new ControlLoop(settings, scheduler, journal, planner), ControlLoop::close);
      closers.push(this::windDown);
      LoopParts parts = loop.parts();
      audit = parts.audit();
      StagedRollouts rollouts = openOnLoop(() -> new StagedRollouts(loop), StagedRollouts::close);
      FleetFollower fleet =
          openOnLoop(() -> new FleetFollower(loop, rollouts), FleetFollower::close);
      monitor =
          openOnLoop(
              () ->
                  new Monitor(
                      parts,
                      scheduler,
                      threads,
                      journal,
                      sinks,
                      rollouts,
                      fleet,
                      extras.checkIn(),
                      extras.problems()),
              Monitor::close);
      onLoop(() -> loop.watch(monitor::vitals));
      Operations.Host host = new LoopHost(scheduler, journal, monitor);
      operations = new Operations(loop, rollouts, journal.history(), host);
      http = new HttpFront(operations, monitor::health, threads);
      closers.push(http::close);
      mqtt =
          scheduler.call(() -> new MqttFront(sinks.mqtt(), operations, host, fleet, loop, threads));
      closers.push(mqtt::close);
      radios = new Radios(loop, scheduler);
      Runnable openRadios = radios.prepare(settings);
      http.update(settings.http(), settings.dataDir());
      onLoop(openRadios);
      mqtt.update(settings);
      sinks.goOnline();
    } catch (RuntimeException | Error e) {
      close();
      scheduler.close();
      throw e;
    }
  }

  /** Returns at once. Radios and servers that are away are tried again for as long as it runs. */
  public static Gateway start(Settings settings) {
    return start(settings, Extras.NONE);
  }

  /** If this throws, nothing is left open. */
  public static Gateway start(Settings settings, Extras extras) {
    return new Gateway(settings, extras);
  }

  /** Takes new settings, and reopens only what they change. If this throws, the old ones stay. */
  public synchronized void reconfigure(Settings next) {
    if (closers.isEmpty()) {
      throw new IllegalStateException("the gateway has stopped");
    }
    if (!next.equals(settings)) {
      if (!next.dataDir().equals(settings.dataDir())) {
        throw new BadInputException("data-dir: this takes a restart to change");
      }
      Runnable replaceRadios = radios.prepare(next);
      http.update(next.http(), next.dataDir());
      mqtt.update(next);
      sinks.update(next);
      journal.update(next.journal());
      SettingsChange change = SettingsChange.between(settings, next);
      onLoop(
          () -> {
            audit.record(
                new Audit.Caller("administrator", "settings"),
                "reconfigure",
                Scope.ALL,
                change.from(),
                change.to());
            loop.reconfigure(next);
            replaceRadios.run();
          });
      settings = next;
      LOG.info("new settings are in force: {}", change.to().keySet());
    }
    monitor.setRefusal(null);
  }

  /** Shows in the health status, until the next good settings, that some were refused. */
  public void refused(String why) {
    monitor.setRefusal(why);
  }

  public Operations operations() {
    return operations;
  }

  /** Where the console is; empty without an {@code http} section. */
  public Optional<URI> console() {
    return http.address();
  }

  @Override
  public synchronized void close() {
    // An interrupt would cut short each wait for a thread, and leave the journal open.
    boolean interrupted = Thread.interrupted();
    while (!closers.isEmpty()) {
      runLogged(closers.pop());
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  /** Whether all that it has recorded is on disk. Once it is closed, the rest is lost. */
  @Internal
  public boolean isOnDisk() {
    return journal.flush();
  }

  private void windDown() {
    while (scheduler.call(loop::windDown)) {
      journal.flush();
    }
  }

  private <T> T openOnLoop(Supplier<T> open, Consumer<T> close) {
    T part = scheduler.call(open);
    closers.push(() -> onLoop(() -> close.accept(part)));
    return part;
  }

  private void onLoop(Runnable task) {
    scheduler.call(
        () -> {
          task.run();
          return true;
        });
  }

  private static void runLogged(Runnable closer) {
    try {
      closer.run();
    } catch (RuntimeException e) {
      LOG.error("a part of the gateway failed to stop", e);
    }
  }

  /**
   * What a host adds to a gateway.
   *
   * @param sinks by a name that stays the same from run to run, as each one's cursor is kept under
   *     it
   * @param checkIn is called every second from the loop's thread, to feed a watchdog
   * @param problems the host's own, for health to show; any thread asks, and it must not wait
   */
  public record Extras(Map<String, Sink> sinks, Runnable checkIn, Supplier<List<String>> problems) {
    public static final Extras NONE = new Extras(Map.of(), () -> {});

    public Extras(Map<String, Sink> sinks, Runnable checkIn) {
      this(sinks, checkIn, List::of);
    }
  }

  private record LoopHost(RealScheduler scheduler, Journal journal, Monitor monitor)
      implements Operations.Host {
    @Override
    public <T> T onLoop(Supplier<T> task) {
      try {
        return scheduler.call(task);
      } catch (RejectedExecutionException e) {
        throw new Refusal(503, "the gateway is stopping");
      }
    }

    @Override
    public void flush() {
      if (!journal.flush()) {
        throw new Refusal(
            507,
            "the change is not stored, since the disk takes no writes. It holds, and is stored and"
                + " sent once the disk does, but a restart before then loses it");
      }
    }

    @Override
    public Map<String, Object> status() {
      return monitor.status();
    }
  }
}
