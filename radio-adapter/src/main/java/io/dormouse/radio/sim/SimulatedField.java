package io.dormouse.radio.sim;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.config.internal.Heap;
import io.dormouse.config.scenario.Scenario;
import io.dormouse.radio.Air;
import io.dormouse.radio.Coordinator;
import io.dormouse.radio.field.SiteKey;
import io.dormouse.radio.time.Scheduler;
import io.dormouse.radio.time.VirtualScheduler;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * A scenario's nodes on a simulated channel, for a virtual coordinator to hear. The same scenario,
 * seed and commands give the same run.
 *
 * <p>The gateway gets only the {@link Air}. The other methods are ground truth for tests and
 * results. All but the constructors belong to the scheduler's thread.
 */
public final class SimulatedField implements Air, AutoCloseable {
  /** Whatever is still queued this long after the end counts as lost. */
  private static final long LONGEST_DRAIN = Duration.ofHours(2).toNanos();

  private final ScenarioRun run;
  private final Engine engine;
  private final ScenarioPlayer player;

  /** A field whose traffic and measurement stop at the end of the scenario. */
  public SimulatedField(Scenario scenario, long seed, Scheduler scheduler, SiteKey siteKey) {
    this(
        scenario,
        scenario.duration().toNanos(),
        seed,
        scheduler,
        run -> new BuiltInEngine(run, siteKey));
  }

  SimulatedField(
      Scenario scenario,
      long end,
      long seed,
      Scheduler scheduler,
      Function<ScenarioRun, Engine> engines) {
    SplittableRandom random = new SplittableRandom(seed);
    run = new ScenarioRun(scenario, end, random, scheduler);
    engine = engines.apply(run);
    player = new ScenarioPlayer(run, engine, random.split());
    player.prepare();
  }

  /**
   * The same field with the real firmware on ns-3, in a process that lasts until this is closed.
   *
   * @param checkout of Dormouse, in which the harness is built if need be
   * @throws BadInputException if the firmware cannot run the scenario
   */
  public static SimulatedField onNs3(
      Scenario scenario, long seed, VirtualScheduler scheduler, SiteKey siteKey, Path checkout) {
    return new SimulatedField(
        scenario,
        scenario.duration().toNanos(),
        seed,
        scheduler,
        run -> new Ns3Engine(run, scheduler, siteKey, checkout));
  }

  /** A field that ignores the scenario's duration, and runs for ever in bounded memory. */
  public static SimulatedField endless(
      Scenario scenario, long seed, Scheduler scheduler, SiteKey siteKey) {
    return new SimulatedField(
        scenario, EventQueue.NEVER, seed, scheduler, run -> new BuiltInEngine(run, siteKey));
  }

  /**
   * Refuses a scenario that is too large for the heap, as the constructors do.
   *
   * @return how many runs of it fit at once
   * @throws BadInputException with the limit that it exceeds
   */
  public static long checkRoomFor(Scenario scenario) {
    return Heap.bytesForInput()
        / new Placement(scenario, new SplittableRandom(1).split()).heapBytes();
  }

  /** Makes this moment the scenario's time zero. */
  public void start() {
    run.eventQueue.start();
    engine.start();
  }

  @Override
  public void attach(Air.Receiver receiver) {
    engine.attach(receiver);
  }

  @Override
  public void transmit(NodeId neighbour, byte[] payload, Consumer<Coordinator.Delivery> outcome) {
    run.eventQueue.catchUp();
    engine.transmit(neighbour, payload, outcome);
  }

  /** Adds a listener for every reading that a node takes. */
  public void onReading(Consumer<TakenReading> listener) {
    player.onReading(listener);
  }

  /** Whether the scenario is over, and no reading that could still arrive is under way. */
  public boolean drained() {
    run.eventQueue.catchUp();
    long overrun = run.eventQueue.nanos() - run.statistics.end;
    return overrun >= LONGEST_DRAIN || (overrun >= 0 && !engine.holdsReadings());
  }

  /** The figures so far, which are final once the field has {@link #drained}. */
  public Results results() {
    run.eventQueue.catchUp();
    return run.statistics.results(engine);
  }

  /** Every node but the sink, by number. */
  public List<NodeTruth> nodes() {
    run.eventQueue.catchUp();
    return engine.truths().stream().skip(1).toList();
  }

  public NodeTruth node(NodeId id) {
    int node = sensor(id);
    return engine.truths().get(node);
  }

  /** Stops a node for good. Its neighbours have to find that out for themselves. */
  public void kill(NodeId id) {
    engine.kill(sensor(id));
  }

  /**
   * Puts settings in force on a node without a command and unknown to its agent, to try what they
   * do. They replace any earlier ones.
   */
  public void impose(NodeId id, NodeSettings settings) {
    engine.impose(sensor(id), settings);
  }

  @Override
  public void close() {
    run.eventQueue.stop();
    engine.close();
  }

  private int sensor(NodeId id) {
    if (id.extended() || id.address() < 1 || id.address() >= run.scenario.topology().nodes()) {
      throw new IllegalArgumentException("the simulated field has no sensor node " + id);
    }
    run.eventQueue.catchUp();
    return (int) id.address();
  }
}
