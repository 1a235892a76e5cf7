package io.dormouse.radio.stock;

import io.dormouse.analytics.model.Capabilities;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.config.settings.StockNodeSettings;
import io.dormouse.radio.DurableMap;
import io.dormouse.radio.FieldListener;
import io.dormouse.radio.time.Scheduler;
import io.dormouse.radio.xbee.XBeeCoordinator;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * Learns and changes the settings of a DigiMesh network in synchronous sleep. It holds the parts
 * together: each wake, and each answer, moves the surveys, the changes and the confirmations on.
 */
final class MeshTuner implements NetworkTuner {
  /** A node that has been heard within so many of its usual silences is taken to be there. */
  private static final int LIVE_SILENCES = 3;

  private final Set<MeshMember> unannounced = new LinkedHashSet<>();
  private final XBeeCoordinator coordinator;
  private final Scheduler scheduler;
  private final FieldListener listener;
  private final Function<NodeId, StockNode> nodes;
  private final MeshClock clock;
  private final MeshCommands commands;
  private final Mesh mesh;
  private final MeshLinks links;
  private final MeshSyncCheck syncCheck;
  private final MeshSurveys surveys;
  private final MeshDiscovery discovery;
  private final MeshWriter writer;
  private final MeshChangeSequencer changes;
  private final MeshAnnouncer announcer;
  private List<Object> announcedNetwork = List.of();
  private Duration period = Duration.ZERO;

  /** The wake in which a node was first heard since the gateway's module was identified. */
  private long firstHeardIn = Long.MAX_VALUE;

  /** {@code nodes} gives the dialect's record of a node, which it makes if it has none. */
  MeshTuner(
      XBeeCoordinator coordinator,
      Scheduler scheduler,
      DurableMap durable,
      FieldListener listener,
      Announcer toGateway,
      Supplier<StockNodeSettings> site,
      Function<NodeId, StockNode> nodes) {
    this.coordinator = coordinator;
    this.scheduler = scheduler;
    this.listener = listener;
    this.nodes = nodes;
    MeshStore store = new MeshStore(durable);
    clock = new MeshClock(coordinator, scheduler, this::onWake);
    commands = new MeshCommands(coordinator, clock);
    mesh = new Mesh(coordinator.identity().address(), scheduler, store, site);
    links = new MeshLinks(mesh, store);
    syncCheck = new MeshSyncCheck(mesh, clock);
    surveys = new MeshSurveys(scheduler, clock, commands, mesh, store, this::onAsked);
    discovery = new MeshDiscovery(coordinator, scheduler, clock, mesh, links, this::onFound);
    writer = new MeshWriter(mesh, clock, commands, syncCheck, store, this::proceed);
    MeshPowerPlanner power = new MeshPowerPlanner(mesh, links, writer, clock, store);
    changes = new MeshChangeSequencer(mesh, syncCheck, writer, power, store);
    announcer = new MeshAnnouncer(mesh, links, toGateway, listener);
  }

  /** The gateway's module, as whose network this one is known. */
  NodeId address() {
    return mesh.gateway.id();
  }

  /** For when another module has taken its place. */
  void stop() {
    clock.stop();
  }

  @Override
  public void onIdentified() {
    // A module that has reset is back on its saved role and cycle, whatever it last said.
    mesh.gateway.surveyedAt = null;
    firstHeardIn = Long.MAX_VALUE;
    clock.restart();
    commands.abandon();
    // A write from before a restart may still be about to spread.
    syncCheck.onWritten();
    surveys.askGateway();
  }

  @Override
  public void onHeard(StockNode node) {
    MeshMember member = admit(node);
    member.heardAt = scheduler.uptime();
    member.retryIn = Math.min(member.retryIn, clock.wakes() + 1);
    firstHeardIn = Math.min(firstHeardIn, clock.wakes());
    clock.onNodeHeard();
  }

  @Override
  public void onRecalled(StockNode node) {
    admit(node);
    announcer.followSettings(node);
  }

  @Override
  public void command(StockNode node, int version, NodeSettings settings) {
    MeshMember member = admit(node);
    PendingMeshCommand known = member.pending;
    if (known == null || known.version != version || !known.settings.equals(settings)) {
      member.pending = new PendingMeshCommand(version, settings, clock.wakes());
      member.refusal = null;
      syncCheck.restart();
      changes.want(settings);
    }
  }

  @Override
  public void cancel(StockNode node) {
    mesh.find(node.id).ifPresent(member -> member.pending = null);
  }

  @Override
  public void forget(StockNode node) {
    node.forgotten = true;
    mesh.find(node.id).ifPresent(unannounced::remove);
    mesh.remove(node.id);
    links.forget(node.id);
  }

  @Override
  public Map<String, Object> describe(StockNode node) {
    return mesh.find(node.id)
        .map(
            member ->
                Map.<String, Object>of(
                    "mesh", MeshView.of(member, mesh, links, changes, waitingFor())))
        .orElse(Map.of());
  }

  /** What keeps all questions from the nodes comes before what holds up a change. */
  private Optional<String> waitingFor() {
    if (!coordinator.isUp() || !mesh.gateway.isKnown()) {
      return Optional.of("the gateway's module to answer");
    }
    if (!mesh.gateway.hasCycle()) {
      return Optional.of("the gateway's module to state the cycle that it runs (OS and OW)");
    }
    if (!mesh.isKnown()) {
      return Optional.of("the gateway's module to join the network");
    }
    return clock.trouble().or(() -> Optional.ofNullable(changes.waitingFor()));
  }

  private MeshMember admit(StockNode node) {
    MeshMember member = mesh.add(node);
    member.admitted = !member.local;
    announcer.recognise(node);
    return member;
  }

  private void onFound(NodeId id) {
    if (mesh.find(id).isPresent()) {
      return;
    }
    if (listener.admits(id, Capabilities.Kind.STOCK_XBEE)) {
      admit(nodes.apply(id));
    } else {
      mesh.addStranger(id);
    }
  }

  /** The gateway's module goes first, since all else is judged by its cycle. */
  private void onWake() {
    surveys.askGateway();
    commands.resume();
    if (clock.isBrief() && mesh.isKnown()) {
      discovery.proceed();
      surveys.proceed();
    }
  }

  private void onAsked(MeshMember member) {
    if (member.local && member.failures == 0) {
      followGateway();
    } else if (member.admitted && !member.node.forgotten && coordinator.isUp()) {
      if (member.failures == 0) {
        unannounced.add(member);
      } else {
        unannounced.remove(member);
        announcer.unanswered(member);
      }
    }
    proceed();
  }

  private void followGateway() {
    MeshMember gateway = mesh.gateway;
    gateway.hasHeardNodes = gateway.checkedIn > firstHeardIn;
    if (gateway.hasCycle()) {
      clock.follow(gateway.sleep(), gateway.wake());
    }
    if (!mesh.isKnown()) {
      return;
    }
    boolean lengthened = mesh.cycle().period().compareTo(period) > 0;
    period = mesh.cycle().period();
    for (MeshMember member : mesh.awaited(each -> each.admitted && lengthened && isLive(each))) {
      announcer.cycleLengthened(member);
    }
    mesh.members().forEach(member -> announcer.followSettings(member.node));
    discovery.proceed();
    announcer.place();
  }

  private boolean isLive(MeshMember member) {
    Duration usual = member.node.nextSampleWithin();
    Duration silence = scheduler.uptime().minus(member.heardAt);
    return usual != null && silence.compareTo(usual.multipliedBy(LIVE_SILENCES)) <= 0;
  }

  private void proceed() {
    if (!coordinator.isUp() || !mesh.isKnown()) {
      return;
    }
    announce();
    changes.proceed();
    surveys.proceed();
  }

  private void announce() {
    // Until all have been asked, the sleep coordinator may be among the rest.
    if (!mesh.awaited(member -> !member.isKnown() && member.failures == 0).isEmpty()) {
      return;
    }
    // What has changed for the network has changed for each member, but only its own word counts.
    List<Object> network = List.of(mesh.cycle(), mesh.synchronizer());
    if (!network.equals(announcedNetwork) && !announcedNetwork.isEmpty()) {
      mesh.members().forEach(member -> member.checkWanted = true);
    }
    announcedNetwork = network;
    for (MeshMember member : mesh.members()) {
      PendingMeshCommand pending = member.pending;
      if (pending != null && changes.isConfirmed(member, pending)) {
        member.pending = null;
        unannounced.remove(member);
        changes.onConfirmed();
        announcer.confirmed(member, pending);
      } else if (!writer.isUnfinished(member) && unannounced.remove(member)) {
        announcer.answered(member);
      }
    }
  }
}
