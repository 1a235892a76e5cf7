package io.dormouse.radio.stock;

import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.MeshCycle;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.Range;
import io.dormouse.config.settings.StockNodeSettings;
import io.dormouse.config.settings.StockProfile;
import io.dormouse.radio.stock.MeshStore.Note;
import io.dormouse.radio.time.Scheduler;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** The modules of a DigiMesh network in synchronous sleep, and what follows from their answers. */
final class Mesh {
  /** One relay's slot in a broadcast, by Digi's guide. */
  private static final Duration BROADCAST_SLOT = Duration.ofMillis(18);

  /** A command and its reply, once the sync has spread. */
  private static final Duration EXCHANGE = Duration.ofMillis(400);

  /** Admitted members are held to gateway.max-nodes, and strangers to this. */
  private static final int MOST_WITH_STRANGERS = 2048;

  final MeshMember gateway;

  private final Map<NodeId, MeshMember> members = new TreeMap<>();
  private final Scheduler scheduler;
  private final MeshStore store;
  private final Supplier<StockNodeSettings> site;
  private Duration firmwareWake = Duration.ZERO;

  Mesh(NodeId address, Scheduler scheduler, MeshStore store, Supplier<StockNodeSettings> site) {
    this.scheduler = scheduler;
    this.store = store;
    this.site = site;
    gateway =
        new MeshMember(
            new StockNode(address, StockProfile.of(site.get())), true, scheduler.uptime());
    members.put(address, gateway);
  }

  StockNodeSettings site() {
    return site.get();
  }

  Optional<MeshMember> find(NodeId id) {
    return Optional.ofNullable(members.get(id));
  }

  /** The member for a node, which is new unless it has been seen as this very node. */
  MeshMember add(StockNode node) {
    MeshMember member = members.get(node.id);
    if (member == null || !(member.local || member.node.equals(node))) {
      member = new MeshMember(node, false, scheduler.uptime());
      members.put(node.id, member);
    }
    return member;
  }

  /** Adds a neighbour that the gateway does not admit, unless the mesh is absurdly large. */
  void addStranger(NodeId id) {
    if (members.size() < MOST_WITH_STRANGERS) {
      add(new StockNode(id, StockProfile.of(site())));
    }
  }

  void remove(NodeId id) {
    if (!id.equals(gateway.id())) {
      members.remove(id);
      store.forget(id);
    }
  }

  /** In order of address, with the gateway's module among them. */
  Collection<MeshMember> members() {
    return members.values();
  }

  /** The members that changes wait for: all but those that have long been silent. */
  List<MeshMember> awaited() {
    return members.values().stream().filter(this::isAwaited).toList();
  }

  List<MeshMember> awaited(Predicate<MeshMember> condition) {
    return members.values().stream().filter(this::isAwaited).filter(condition).toList();
  }

  boolean isAwaited(MeshMember member) {
    // A node that is merely quiet, and has left no question unanswered, is still there.
    return member.local
        || member.failures == 0
        || scheduler.uptime().minus(member.heardAt).compareTo(site().mesh().giveUpAfter()) < 0;
  }

  /** Whether a silent member is halfway to being left out. */
  boolean isLongSilent(MeshMember member) {
    Duration silence = scheduler.uptime().minus(member.heardAt);
    return member.isSilent() && silence.multipliedBy(2).compareTo(site().mesh().giveUpAfter()) > 0;
  }

  /** The module that sends the syncs, if exactly one says so. */
  Optional<MeshMember> coordinator() {
    return sole(awaited(MeshMember::isCoordinator));
  }

  /** The sleep coordinator, if it is also the one module that is preferred as such. */
  Optional<MeshMember> synchronizer() {
    return coordinator().filter(one -> awaited(MeshMember::isPreferred).equals(List.of(one)));
  }

  /** Whether the gateway's module runs the network's cycle, so that it can speak for it. */
  boolean isKnown() {
    return gateway.isKnown() && gateway.hasCycle() && gateway.hasJoined();
  }

  MeshCycle cycle() {
    return cycleOf(gateway);
  }

  /** The cycle that a member says that it runs. */
  MeshCycle cycleOf(MeshMember member) {
    Range<Duration> sleeps =
        new Range<>(site().mesh().shortestSleep(), site().mesh().longestSleep());
    return new MeshCycle(member.sleep(), member.wake(), shortestWake(), sleeps);
  }

  int longestRoute() {
    return (int) Math.min(0xFF, gateway.get(MeshRegister.NETWORK_HOPS).orElse(7L));
  }

  /** Notes a change of cycle before it is made, so that it is not taken for the installer's. */
  void onChanging(MeshCycle next) {
    store.put(Note.FOUND_WAKE, gateway.id(), foundWake().toMillis());
    store.put(Note.FOUND_PERIOD, gateway.id(), foundPeriod().toMillis());
    store.put(Note.PERIOD_BEFORE, gateway.id(), cycle().period().toMillis());
    store.put(Note.PERIOD_AFTER, gateway.id(), next.period().toMillis());
    store.put(Note.WAKE_BEFORE, gateway.id(), gateway.wake().toMillis());
    store.put(Note.WAKE_AFTER, gateway.id(), next.wake().toMillis());
  }

  /** The period with which the network was commissioned. */
  Duration foundPeriod() {
    return found(
        gateway.sleep().plus(gateway.wake()),
        Note.FOUND_PERIOD,
        Note.PERIOD_BEFORE,
        Note.PERIOD_AFTER);
  }

  /** A module has raised the ST that it was given to this. */
  void onWakeRaised(Duration wake) {
    firmwareWake = Durations.max(firmwareWake, wake);
  }

  /** Sensors and sketches may need all the wake that the installer gave them. */
  private Duration shortestWake() {
    long slots =
        Math.min(0xFF, gateway.get(MeshRegister.DELAY_SLOTS).orElse(3L))
            * longestRoute()
            * (Math.min(0xFF, gateway.get(MeshRegister.BROADCAST_COPIES).orElse(3L)) + 1);
    Duration needed =
        Durations.max(BROADCAST_SLOT.multipliedBy(slots).plus(EXCHANGE), firmwareWake);
    Duration allowed = site().mesh().shortestWake();
    return Durations.max(needed, allowed == null ? foundWake() : allowed);
  }

  private Duration foundWake() {
    return found(gateway.wake(), Note.FOUND_WAKE, Note.WAKE_BEFORE, Note.WAKE_AFTER);
  }

  /** A time that runs, and is from neither side of the latest change, is the installer's. */
  private Duration found(Duration running, Note found, Note before, Note after) {
    boolean ours =
        Stream.of(before, after)
            .anyMatch(
                note -> store.get(note, gateway.id()).equals(Optional.of(running.toMillis())));
    return store
        .get(found, gateway.id())
        .filter(any -> ours)
        .map(Duration::ofMillis)
        .orElse(running);
  }

  private static Optional<MeshMember> sole(List<MeshMember> some) {
    return some.size() == 1 ? Optional.of(some.get(0)) : Optional.empty();
  }
}
