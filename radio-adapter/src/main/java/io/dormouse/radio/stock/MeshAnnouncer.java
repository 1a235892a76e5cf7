package io.dormouse.radio.stock;

import io.dormouse.analytics.model.Capabilities;
import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.MeshTraits;
import io.dormouse.analytics.model.Neighbour;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.model.StockTraits;
import io.dormouse.radio.FieldListener;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Turns what the members of a mesh have said into capabilities, settings and reports. */
final class MeshAnnouncer {
  private static final int MOST_WAKES_PER_SAMPLE = 0xFF;

  private final Mesh mesh;
  private final MeshLinks links;
  private final Announcer announcer;
  private final FieldListener listener;

  MeshAnnouncer(Mesh mesh, MeshLinks links, Announcer announcer, FieldListener listener) {
    this.mesh = mesh;
    this.links = links;
    this.announcer = announcer;
    this.listener = listener;
  }

  /** For a member that has just answered. Settings other than the last come from no command. */
  void answered(MeshMember member) {
    StockNode node = member.node;
    NodeSettings inForce = describe(member);
    if (!inForce.equals(node.inForce)) {
      announcer.settings(node, 0, inForce, Set.of());
    }
    announcer.answered(node, true);
  }

  void unanswered(MeshMember member) {
    announcer.unanswered(member.node);
  }

  void confirmed(MeshMember member, PendingMeshCommand pending) {
    NodeSettings inForce = describe(member);
    Set<Knob<?>> refused = new HashSet<>(pending.refused());
    refused.addAll(pending.settings.only(knob -> !capabilities(member).supports(knob)).knobs());
    announcer.settings(member.node, pending.version, inForce, refused);
    announcer.answered(member.node, true);
  }

  /** Without this warning, a member's first long sleep would look like its death. */
  void cycleLengthened(MeshMember member) {
    long tens = mesh.cycle().period().multipliedBy(wakesPerSample(member)).toMillis() / 10;
    announcer.changing(member.node, Map.of(AtParameter.SLEEP_PERIOD, tens));
  }

  /** Takes back any knobs that a node was assumed to have before its network was known. */
  void recognise(StockNode node) {
    node.takenForBrief = false;
    if (node.protocol != StockTraits.Protocol.SYNCHRONOUS_DIGIMESH) {
      node.protocol = StockTraits.Protocol.SYNCHRONOUS_DIGIMESH;
      node.cycle = null;
      node.capabilities = Capabilities.unknown(Capabilities.Kind.STOCK_XBEE);
      announcer.traits(node);
    }
  }

  /** Passes on whether policies may tune the cycle, for the silent members as for the others. */
  void followSettings(StockNode node) {
    Capabilities known = node.capabilities;
    MeshTraits was = known == null ? null : known.mesh();
    boolean tuned = mesh.site().mesh().tuneCycle();
    if (known != null && was != null && was.policiesTuneCycle() != tuned) {
      node.capabilities =
          known.with(
              new MeshTraits(
                  was.cycle(), was.sampleEvery(), was.wakesPerSample(), tuned, was.foundPeriod()));
      listener.onInferred(node.id, node.capabilities);
    }
  }

  /** Fills in where each member stands in the network, for its next report. */
  void place() {
    Map<NodeId, MeshLinks.Hop> routes = links.routes();
    NodeId coordinator = mesh.coordinator().map(MeshMember::id).orElse(null);
    for (MeshMember member : mesh.members()) {
      MeshLinks.Hop last = routes.get(member.id());
      StockNode node = member.node;
      node.parent = last == null ? null : last.from();
      node.hops = last == null ? 1 : last.count();
      node.schedules = coordinator == null ? List.of() : List.of(coordinator);
      List<Neighbour> neighbours = new ArrayList<>();
      links
          .of(member.id())
          .forEach(
              (id, link) -> {
                if (link.rssiDbm() != null) {
                  neighbours.add(new Neighbour(id, link.rssiDbm(), coordinator));
                }
              });
      node.neighbours = List.copyOf(neighbours);
    }
  }

  /** Announces what a member can do, and gives the settings that it runs. */
  private NodeSettings describe(MeshMember member) {
    StockNode node = member.node;
    Duration sampleEvery = sampleEvery(member);
    Duration period = Durations.max(mesh.cycle().period(), mesh.cycleOf(member).period());
    node.samplesOnlyEvents = sampleEvery.isZero();
    node.longestSilence =
        sampleEvery.isZero() || !member.hasCycle()
            ? null
            : period.multipliedBy(wakesPerSample(member));
    node.takeSupply(member.get(MeshRegister.SUPPLY_MILLIVOLTS));
    announcer.hello(node, capabilities(member));
    return inForce(member);
  }

  private NodeSettings inForce(MeshMember member) {
    NodeSettings settings =
        member
            .powerDbm()
            .map(dbm -> NodeSettings.of(Knob.TX_POWER_DBM, dbm))
            .orElse(NodeSettings.NONE);
    if (!member.hasCycle()) {
      return settings;
    }
    return settings
        .with(Knob.DUTY, mesh.cycleOf(member).duty())
        .with(
            mesh.synchronizer()
                .map(module -> NodeSettings.of(Knob.SYNCHRONIZER, module.id()))
                .orElse(NodeSettings.NONE));
  }

  private Capabilities capabilities(MeshMember member) {
    MeshTraits traits = traits(member);
    Set<Knob<?>> knobs = new HashSet<>(traits == null ? List.of() : MeshTraits.SHARED);
    member.powerDbm().ifPresent(dbm -> knobs.add(Knob.TX_POWER_DBM));
    Capabilities none = Capabilities.unknown(Capabilities.Kind.STOCK_XBEE);
    return new Capabilities(
        none.kind(),
        knobs,
        traits == null ? none.duty() : mesh.cycle().duties(),
        none.contentionWindow(),
        member.levelsDbm(),
        null,
        null,
        traits);
  }

  private @Nullable MeshTraits traits(MeshMember member) {
    return member.hasCycle()
        ? new MeshTraits(
            mesh.cycle(),
            sampleEvery(member),
            wakesPerSample(member),
            mesh.site().mesh().tuneCycle(),
            mesh.foundPeriod())
        : null;
  }

  private static Duration sampleEvery(MeshMember member) {
    return Duration.ofMillis(member.get(MeshRegister.SAMPLE_INTERVAL).orElse(0L));
  }

  private static int wakesPerSample(MeshMember member) {
    long wakes = member.get(MeshRegister.WAKES_PER_SAMPLE).orElse(1L);
    return (int) Math.max(1, Math.min(MOST_WAKES_PER_SAMPLE, wakes));
  }
}
