package io.dormouse.radio.sim;

import io.dormouse.analytics.model.Capabilities;
import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.model.Reading;
import io.dormouse.config.scenario.Scenario;
import io.dormouse.radio.Air;
import io.dormouse.radio.Coordinator;
import io.dormouse.radio.field.SiteKey;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** Our own model of the nodes, which is fast and needs nothing installed. */
final class BuiltInEngine implements Engine {
  private static final String CHANNEL = "temp";

  private final Site site;
  private final SiteKey siteKey;
  private final Capabilities capabilities;
  private final SinkRadio sinkRadio;

  BuiltInEngine(ScenarioRun run, SiteKey siteKey) {
    this.siteKey = siteKey;
    site = new Site(run);
    capabilities = MoteFirmware.capabilities(site);
    sinkRadio = new SinkRadio(site.sink());
    site.sink().application = sinkRadio;
    run.statistics.meter(() -> site.motes.stream().map(mote -> mote.meter.usage()).toList());
  }

  @Override
  public void attach(Air.Receiver receiver) {
    sinkRadio.attach(receiver);
  }

  @Override
  public void transmit(NodeId neighbour, byte[] payload, Consumer<Coordinator.Delivery> outcome) {
    sinkRadio.transmit(neighbour, payload, outcome);
  }

  @Override
  public void fitBattery(int node, double joules, double charge) {
    site.motes.get(node).battery.fit(joules, charge);
  }

  /** These nodes start as a formed network: on one schedule, and knowing each other. */
  @Override
  public void bootTogether(List<Integer> nodes) {
    List<Mote> founders = nodes.stream().map(site.motes::get).toList();
    Mote sink = site.sink();
    Schedule common =
        new Schedule(
            nodes.isEmpty() ? 0 : nodes.get(0),
            site.timing.syncPart(site.scenario.mac().syncWindow()));
    sink.switchOn();
    if (site.scenario.sink() == Scenario.Sink.ALWAYS_ON) {
      sink.apply(NodeSettings.of(Knob.DUTY, DutyCycle.ALWAYS_ON));
      sink.schedules.begin(Schedule.NONE);
    } else {
      sink.join(common);
    }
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

  @Override
  public void boot(int node) {
    Mote mote = site.motes.get(node);
    if (mote.dead()) {
      return;
    }
    mote.switchOn();
    mote.discovery.boot();
    runFirmware(mote);
    // A sink that never sleeps sends no SYNC, but answers a newcomer's first call.
    NeighbourLink toSink = mote.linkTo(NodeId.COORDINATOR);
    if (mote.alive && toSink != null && site.scenario.sink() == Scenario.Sink.ALWAYS_ON) {
      mote.neighbours.onHeard(toSink);
    }
  }

  @Override
  public void kill(int node) {
    site.motes.get(node).die();
  }

  @Override
  public boolean isDead(int node) {
    return site.motes.get(node).dead();
  }

  @Override
  public boolean wasKilled(int node) {
    return isDead(node) && !site.motes.get(node).battery.isEmpty();
  }

  @Override
  public void disturb(int node, double undisturbed) {
    site.motes.get(node).radio.undisturbed = undisturbed;
  }

  @Override
  public Optional<Reading.Value> read(int node, boolean critical, double noise) {
    Mote mote = site.motes.get(node);
    if (!mote.alive || !(mote.application instanceof MoteFirmware firmware)) {
      return Optional.empty();
    }
    Reading.Value value =
        new Reading.Value(
            CHANNEL, Math.round(100 * (firmware.temperatureCelsius() + noise)) / 100.0);
    firmware.read(value, critical, site.statistics.onTaken(critical));
    return Optional.of(value);
  }

  @Override
  public void impose(int node, NodeSettings settings) {
    site.motes.get(node).apply(settings);
    sinkRadio.onNeighbourhoodChanged();
  }

  @Override
  public void start() {}

  @Override
  public boolean holdsReadings() {
    return site.motes.stream().anyMatch(mote -> mote.parent != null && mote.queues.holdsReadings());
  }

  @Override
  public List<NodeTruth> truths() {
    return site.motes.stream().map(this::truth).toList();
  }

  @Override
  public void close() {}

  private void runFirmware(Mote mote) {
    if (mote.alive) {
      MoteFirmware firmware = new MoteFirmware(mote, siteKey, capabilities);
      mote.application = firmware;
      firmware.start();
    }
  }

  private NodeTruth truth(Mote mote) {
    RadioUsage measured = site.statistics.measured(mote.id, mote.meter::usage);
    Placement.Point position = site.placement.position(mote.id);
    NeighbourLink parent = mote.parent;
    return new NodeTruth(
        mote.address,
        position.x(),
        position.y(),
        mote.alive,
        mote.alive && Routes.cutOff(mote),
        parent == null ? null : parent.to.address,
        parent == null ? 0 : mote.hops,
        mote.macSettings.settings(),
        mote.schedules.followed().stream().map(s -> NodeId.ofShort(s.synchronizer())).toList(),
        Duration.ofNanos(mote.clock.aheadAt(mote.now())),
        mote.queues.upward.size(),
        mote.battery.charge(),
        measured.meanMw(),
        mote.battery.lifetimeDays(measured.meanMw()),
        measured.joulesBy());
  }
}
