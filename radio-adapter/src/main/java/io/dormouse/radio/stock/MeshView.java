package io.dormouse.radio.stock;

import io.dormouse.analytics.model.Capabilities;
import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.MeshTraits;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A member of a mesh as MQTT and the API show it. What is unknown is null. */
final class MeshView {
  private MeshView() {}

  static Map<String, Object> of(
      MeshMember member,
      Mesh mesh,
      MeshLinks links,
      MeshChangeSequencer changes,
      Optional<String> waitingFor) {
    Map<String, Object> view = new LinkedHashMap<>();
    boolean known = member.isKnown() && member.hasCycle();
    view.put("sleep_s", known ? Durations.seconds(member.sleep()) : null);
    view.put("wake_s", known ? Durations.seconds(member.wake()) : null);
    view.put("in_step", (known && mesh.isKnown()) ? member.runsCycleOf(mesh.gateway) : null);
    view.put("samples", samples(member, mesh));
    view.put("gateway", mesh.gateway.id().toString());
    view.put("sleep_coordinator", mesh.coordinator().map(one -> one.id().toString()).orElse(null));
    view.put(
        "preferred",
        mesh.awaited(MeshMember::isPreferred).stream().map(one -> one.id().toString()).toList());
    view.put("missed_syncs", known ? member.missedSyncs() : null);
    // SQ is asked less often than MS.
    view.put(
        "missed_syncs_total",
        member
            .get(MeshRegister.ALL_MISSED_SYNCS)
            .map(all -> Math.max(all, member.missedSyncs()))
            .orElse(null));
    view.put("neighbours", neighbours(member, links));
    view.put("waiting_for", waitingFor.orElse(null));
    view.put(
        "refusals", Stream.of(changes.refusal(), member.refusal).filter(Objects::nonNull).toList());
    return view;
  }

  private static @Nullable String samples(MeshMember member, Mesh mesh) {
    Capabilities known = member.node.capabilities;
    MeshTraits traits = known == null ? null : known.mesh();
    return traits == null || !member.node.sendsSamples || traits.sampleEvery().isZero()
        ? null
        : traits.describeSamples(member.hasCycle() ? mesh.cycleOf(member) : traits.cycle());
  }

  private static List<Object> neighbours(MeshMember member, MeshLinks links) {
    List<Object> neighbours = new ArrayList<>();
    links
        .of(member.id())
        .forEach(
            (id, link) -> {
              Map<String, Object> neighbour = new LinkedHashMap<>();
              neighbour.put("id", id.toString());
              neighbour.put("rssi_dbm", link.rssiDbm());
              neighbours.add(neighbour);
            });
    return neighbours;
  }
}
