package io.dormouse.radio.sim;

import io.dormouse.analytics.model.Capabilities;
import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.model.Reading;
import io.dormouse.config.scenario.Flow;
import io.dormouse.config.scenario.Incident;
import io.dormouse.config.scenario.OddBattery;
import io.dormouse.config.scenario.Scenario;
import io.dormouse.config.scenario.Selection;
import io.dormouse.radio.field.SiteKey;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/**
 * Plays a scenario on a site: batteries, boots, traffic and incidents.
 *
 * <p>Each part draws from a random source of its own, so that for one seed every policy meets the
 * same sources, readings and misfortunes.
 */
final class ScenarioPlayer {
  private static final String CHANNEL = "temp";

  private final Site site;
  private final Scenario scenario;
  private final SiteKey siteKey;
  private final Capabilities capabilities;
  private final SplittableRandom random;
  private final List<Consumer<TakenReading>> listeners = new ArrayList<>();
  private final Map<Mote, List<Double>> interference = new HashMap<>();

  ScenarioPlayer(Site site, SiteKey siteKey, SplittableRandom random) {
    this.site = site;
    this.scenario = site.scenario;
    this.siteKey = siteKey;
    this.random = random;
    capabilities = MoteFirmware.capabilities(site);
  }

  void onReading(Consumer<TakenReading> listener) {
    listeners.add(listener);
  }

  /** Sets the scene at time zero, and puts all that follows in the event queue. */
  void prepare() {
    site.sensors().forEach(mote -> mote.battery.fit(scenario.batteryJoules(), 1));
    for (OddBattery odd : scenario.batteries()) {
      double capacity = Objects.requireNonNullElse(odd.capacityJoules(), scenario.batteryJoules());
      select(odd.nodes()).forEach(mote -> mote.battery.fit(capacity, odd.charge()));
    }
    Map<Mote, Long> joins = new HashMap<>();
    for (Incident incident : scenario.incidents()) {
      for (Mote mote : select(incident.nodes())) {
        if (incident instanceof Incident.Join join) {
          joins.put(mote, join.at().toNanos());
        } else if (incident instanceof Incident.Death death) {
          site.eventQueue.at(death.at().toNanos(), mote::die);
        } else if (incident instanceof Incident.Interference noise) {
          disturb(mote, noise);
        }
      }
    }
    bootAll(joins);
    for (Flow flow : scenario.traffic()) {
      select(flow.from()).forEach(mote -> new Source(mote, flow, random.split()).start());
    }
  }

  private void bootAll(Map<Mote, Long> joins) {
    long spread = scenario.bootSpread().toNanos();
    List<Mote> founders = new ArrayList<>();
    for (Mote mote : site.sensors()) {
      Long at = joins.get(mote);
      if (at == null && spread == 0) {
        founders.add(mote);
      } else {
        site.eventQueue.at(at != null ? at : random.nextLong(spread), () -> bootAlone(mote));
      }
    }
    Mote sink = site.sink();
    Schedule common =
        new Schedule(
            founders.isEmpty() ? 0 : founders.get(0).id,
            site.timing.syncPart(scenario.mac().syncWindow()));
    sink.switchOn();
    if (scenario.sink() == Scenario.Sink.ALWAYS_ON) {
      sink.apply(NodeSettings.of(Knob.DUTY, DutyCycle.ALWAYS_ON));
      sink.schedules.begin(Schedule.NONE);
    } else {
      sink.join(common);
    }
    bootTogether(founders, common);
  }

  /** These nodes start as a formed network: on one schedule, and knowing each other. */
  private void bootTogether(List<Mote> founders, Schedule common) {
    for (Mote mote : founders) {
      mote.join(common);
      mote.switchOn();
    }
    for (Mote mote : site.motes) {
      for (NeighbourLink link : mote.links) {
        if (mote.alive && link.to.alive && link.usable()) {
          link.wakeTimes = link.to.schedules.wakeTimes();
        }
      }
    }
    site.routes.build();
    founders.forEach(this::runFirmware);
  }

  private void bootAlone(Mote mote) {
    if (mote.dead()) {
      return;
    }
    mote.switchOn();
    mote.discovery.boot();
    runFirmware(mote);
    // A sink that never sleeps sends no SYNC, but answers a newcomer's first call.
    NeighbourLink toSink = mote.linkTo(NodeId.COORDINATOR);
    if (mote.alive && toSink != null && scenario.sink() == Scenario.Sink.ALWAYS_ON) {
      mote.neighbours.onHeard(toSink);
    }
  }

  private void runFirmware(Mote mote) {
    if (mote.alive) {
      MoteFirmware firmware = new MoteFirmware(mote, siteKey, capabilities);
      mote.application = firmware;
      firmware.start();
    }
  }

  private void disturb(Mote mote, Incident.Interference noise) {
    List<Double> losses = interference.computeIfAbsent(mote, any -> new ArrayList<>());
    Double loss = noise.loss();
    BiConsumer<Duration, Runnable> change =
        (at, step) ->
            site.eventQueue.at(
                at.toNanos(),
                () -> {
                  step.run();
                  mote.radio.undisturbed = losses.stream().reduce(1.0, (left, l) -> left * (1 - l));
                });
    change.accept(noise.between().from(), () -> losses.add(loss));
    change.accept(noise.between().until(), () -> losses.remove(loss));
  }

  private List<Mote> select(Selection selection) {
    if (selection instanceof Selection.Listed listed) {
      return listed.nodes().stream().map(site.motes::get).toList();
    }
    if (selection instanceof Selection.Share some) {
      List<Mote> drawn = new ArrayList<>(site.sensors());
      Collections.shuffle(drawn, new Random(random.nextLong()));
      long count = Math.round(some.share() * drawn.size());
      return drawn.subList(0, (int) (some.share() > 0 ? Math.max(1, count) : 0));
    }
    return List.of(site.farthest());
  }

  /** One node's part in a flow. */
  private final class Source {
    private final Mote mote;
    private final Flow flow;
    private final SplittableRandom chance;
    private final EventQueue.Alarm alarm;

    Source(Mote mote, Flow flow, SplittableRandom chance) {
      this.mote = mote;
      this.flow = flow;
      this.chance = chance;
      alarm = site.eventQueue.alarm(this::read);
    }

    void start() {
      boolean periodic = flow.arrivals() == Flow.Arrivals.PERIODIC;
      next(flow.between().from().toNanos() + (periodic ? chance.nextLong(gap()) : gap()));
    }

    private void read() {
      boolean critical = chance.nextDouble() < flow.critical();
      double noise = chance.nextDouble(-0.5, 0.5);
      if (mote.alive && mote.application instanceof MoteFirmware firmware) {
        double value = Math.round(100 * (firmware.temperatureCelsius() + noise)) / 100.0;
        firmware.read(
            new Reading.Value(CHANNEL, value), critical, site.statistics.onTaken(critical));
        for (Consumer<TakenReading> listener : listeners) {
          listener.accept(
              new TakenReading(mote.address, site.eventQueue.now(), CHANNEL, value, critical));
        }
      }
      next(mote.now() + gap());
    }

    private long gap() {
      long every = flow.every().toNanos();
      return flow.arrivals() == Flow.Arrivals.PERIODIC
          ? every
          : Math.round(every * chance.nextExponential());
    }

    private void next(long time) {
      if (time < Math.min(site.statistics.end, flow.between().until().toNanos()) && !mote.dead()) {
        alarm.set(time);
      }
    }
  }
}
