package io.dormouse.radio.stock;

import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeSettings;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** A command to one member of a mesh, on its way to being confirmed. */
final class PendingMeshCommand {
  final int version;
  final NodeSettings settings;

  /** Links count as evidence for a lower power if they were measured after this wake. */
  long evidenceAfter;

  int searches;

  private final Set<Knob<?>> refused = new HashSet<>();

  PendingMeshCommand(int version, NodeSettings settings, long wake) {
    this.version = version;
    this.settings = settings;
    evidenceAfter = wake;
  }

  /** The settings that have not been refused. */
  NodeSettings open() {
    return settings.only(knob -> !refused.contains(knob));
  }

  Set<Knob<?>> refused() {
    return Set.copyOf(refused);
  }

  void refuse(Knob<?> knob) {
    if (settings.has(knob)) {
      refused.add(knob);
    }
  }

  /** The PL that is desired, rounded up; empty if none is, or the levels are not known. */
  Optional<Integer> powerLevel(List<Integer> levelsDbm) {
    return open()
        .get(Knob.TX_POWER_DBM)
        .filter(dbm -> !levelsDbm.isEmpty())
        .map(dbm -> (int) levelsDbm.stream().filter(level -> level < dbm).count())
        .map(level -> Math.min(level, levelsDbm.size() - 1));
  }
}
