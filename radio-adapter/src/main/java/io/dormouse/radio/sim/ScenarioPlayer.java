package io.dormouse.radio.sim;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.Reading;
import io.dormouse.config.scenario.Flow;
import io.dormouse.config.scenario.Incident;
import io.dormouse.config.scenario.OddBattery;
import io.dormouse.config.scenario.Scenario;
import io.dormouse.config.scenario.Selection;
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
import java.util.stream.IntStream;

/**
 * Plays a scenario on a site: batteries, boots, traffic and incidents.
 *
 * <p>Each part draws from a random source of its own, so that for one seed every policy meets the
 * same sources, readings and misfortunes.
 */
final class ScenarioPlayer {
  private final ScenarioRun run;
  private final Scenario scenario;
  private final Engine engine;
  private final SplittableRandom random;
  private final List<Consumer<TakenReading>> listeners = new ArrayList<>();
  private final Map<Integer, List<Double>> interference = new HashMap<>();

  ScenarioPlayer(ScenarioRun run, Engine engine, SplittableRandom random) {
    this.run = run;
    this.scenario = run.scenario;
    this.engine = engine;
    this.random = random;
  }

  void onReading(Consumer<TakenReading> listener) {
    listeners.add(listener);
  }

  /** Sets the scene at time zero, and puts all that follows in the event queue. */
  void prepare() {
    sensors().forEach(node -> engine.fitBattery(node, scenario.batteryJoules(), 1));
    for (OddBattery odd : scenario.batteries()) {
      double capacity = Objects.requireNonNullElse(odd.capacityJoules(), scenario.batteryJoules());
      select(odd.nodes()).forEach(node -> engine.fitBattery(node, capacity, odd.charge()));
    }
    Map<Integer, Long> joins = new HashMap<>();
    for (Incident incident : scenario.incidents()) {
      for (int node : select(incident.nodes())) {
        if (incident instanceof Incident.Join join) {
          joins.put(node, join.at().toNanos());
        } else if (incident instanceof Incident.Death death) {
          run.eventQueue.at(death.at().toNanos(), () -> engine.kill(node));
        } else if (incident instanceof Incident.Interference noise) {
          disturb(node, noise);
        }
      }
    }
    bootAll(joins);
    for (Flow flow : scenario.traffic()) {
      select(flow.from()).forEach(node -> new Source(node, flow, random.split()).start());
    }
  }

  private void bootAll(Map<Integer, Long> joins) {
    long spread = scenario.bootSpread().toNanos();
    List<Integer> founders = new ArrayList<>();
    for (int node : sensors()) {
      Long at = joins.get(node);
      if (at == null && spread == 0) {
        founders.add(node);
      } else {
        run.eventQueue.at(at != null ? at : random.nextLong(spread), () -> engine.boot(node));
      }
    }
    engine.bootTogether(founders);
  }

  private void disturb(int node, Incident.Interference noise) {
    List<Double> losses = interference.computeIfAbsent(node, any -> new ArrayList<>());
    Double loss = noise.loss();
    BiConsumer<Duration, Runnable> change =
        (at, step) ->
            run.eventQueue.at(
                at.toNanos(),
                () -> {
                  step.run();
                  engine.disturb(node, losses.stream().reduce(1.0, (left, l) -> left * (1 - l)));
                });
    change.accept(noise.between().from(), () -> losses.add(loss));
    change.accept(noise.between().until(), () -> losses.remove(loss));
  }

  private List<Integer> sensors() {
    return IntStream.range(1, scenario.topology().nodes()).boxed().toList();
  }

  private List<Integer> select(Selection selection) {
    if (selection instanceof Selection.Listed listed) {
      return listed.nodes();
    }
    if (selection instanceof Selection.Share some) {
      List<Integer> drawn = new ArrayList<>(sensors());
      Collections.shuffle(drawn, new Random(random.nextLong()));
      long count = Math.round(some.share() * drawn.size());
      return drawn.subList(0, (int) (some.share() > 0 ? Math.max(1, count) : 0));
    }
    return List.of(run.placement.farthest());
  }

  /** One node's part in a flow. */
  private final class Source {
    private final int node;
    private final Flow flow;
    private final SplittableRandom chance;
    private final EventQueue.Alarm alarm;

    Source(int node, Flow flow, SplittableRandom chance) {
      this.node = node;
      this.flow = flow;
      this.chance = chance;
      alarm = run.eventQueue.alarm(this::read);
    }

    void start() {
      boolean periodic = flow.arrivals() == Flow.Arrivals.PERIODIC;
      next(flow.between().from().toNanos() + (periodic ? chance.nextLong(gap()) : gap()));
    }

    private void read() {
      boolean critical = chance.nextDouble() < flow.critical();
      engine
          .read(node, critical, chance.nextDouble(-0.5, 0.5))
          .ifPresent(value -> tell(value, critical));
      next(run.eventQueue.nanos() + gap());
    }

    private void tell(Reading.Value value, boolean critical) {
      for (Consumer<TakenReading> listener : listeners) {
        listener.accept(
            new TakenReading(
                NodeId.ofShort(node),
                run.eventQueue.now(),
                value.channel(),
                value.value(),
                critical));
      }
    }

    private long gap() {
      long every = flow.every().toNanos();
      return flow.arrivals() == Flow.Arrivals.PERIODIC
          ? every
          : Math.round(every * chance.nextExponential());
    }

    private void next(long time) {
      if (time < Math.min(run.statistics.end, flow.between().until().toNanos())
          && !engine.isDead(node)) {
        alarm.set(time);
      }
    }
  }
}
