package io.dormouse.radio.sim;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.config.internal.Heap;
import io.dormouse.config.scenario.Scenario;
import io.dormouse.radio.Air;
import io.dormouse.radio.Coordinator;
import io.dormouse.radio.field.SiteKey;
import io.dormouse.radio.time.Scheduler;
import java.time.Duration;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;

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

  private final Site site;
  private final ScenarioPlayer player;
  private final SinkRadio sinkRadio;

  /** A field whose traffic and measurement stop at the end of the scenario. */
  public SimulatedField(Scenario scenario, long seed, Scheduler scheduler, SiteKey siteKey) {
    this(scenario, scenario.duration().toNanos(), seed, scheduler, siteKey);
  }

  private SimulatedField(
      Scenario scenario, long end, long seed, Scheduler scheduler, SiteKey siteKey) {
    SplittableRandom random = new SplittableRandom(seed);
    site = new Site(scenario, end, random, scheduler);
    player = new ScenarioPlayer(site, siteKey, random.split());
    sinkRadio = new SinkRadio(site.sink());
    site.sink().application = sinkRadio;
    player.prepare();
  }

  /** A field that ignores the scenario's duration, and runs for ever in bounded memory. */
  public static SimulatedField endless(
      Scenario scenario, long seed, Scheduler scheduler, SiteKey siteKey) {
    return new SimulatedField(scenario, EventQueue.NEVER, seed, scheduler, siteKey);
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
    site.eventQueue.start();
  }

  @Override
  public void attach(Air.Receiver receiver) {
    sinkRadio.attach(receiver);
  }

  @Override
  public void transmit(NodeId neighbour, byte[] payload, Consumer<Coordinator.Delivery> outcome) {
    site.eventQueue.catchUp();
    sinkRadio.transmit(neighbour, payload, outcome);
  }

  /** Adds a listener for every reading that a node takes. */
  public void onReading(Consumer<TakenReading> listener) {
    player.onReading(listener);
  }

  /** Whether the scenario is over, and no reading that could still arrive is under way. */
  public boolean drained() {
    site.eventQueue.catchUp();
    long overrun = site.eventQueue.nanos() - site.statistics.end;
    return overrun >= LONGEST_DRAIN
        || (overrun >= 0
            && site.motes.stream()
                .noneMatch(mote -> mote.parent != null && mote.queues.holdsReadings()));
  }

  /** The figures so far, which are final once the field has {@link #drained}. */
  public Results results() {
    site.eventQueue.catchUp();
    return site.statistics.results();
  }

  /** Every node but the sink, by number. */
  public List<NodeTruth> nodes() {
    site.eventQueue.catchUp();
    return site.sensors().stream().map(site.statistics::truth).toList();
  }

  public NodeTruth node(NodeId id) {
    return site.statistics.truth(sensor(id));
  }

  /** Stops a node for good. Its neighbours have to find that out for themselves. */
  public void kill(NodeId id) {
    sensor(id).die();
  }

  /**
   * Puts settings in force on a node without a command and unknown to its agent, to try what they
   * do. They replace any earlier ones.
   */
  public void impose(NodeId id, NodeSettings settings) {
    sensor(id).apply(settings);
    sinkRadio.onNeighbourhoodChanged();
  }

  @Override
  public void close() {
    site.eventQueue.stop();
  }

  private Mote sensor(NodeId id) {
    if (id.extended() || id.address() < 1 || id.address() >= site.motes.size()) {
      throw new IllegalArgumentException("the simulated field has no sensor node " + id);
    }
    site.eventQueue.catchUp();
    return site.motes.get((int) id.address());
  }
}
