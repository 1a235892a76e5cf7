package io.dormouse.analytics.guard;

import io.dormouse.analytics.model.Capabilities;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.Neighbour;
import io.dormouse.analytics.model.Node;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.RadioTraits;
import io.dormouse.analytics.model.Report;
import java.util.List;
import java.util.Optional;

/**
 * The power that one link needs.
 *
 * @param levelsDbm the sender's power levels, ascending
 * @param pathLossDb between the two ends
 */
public record LinkBudget(List<Integer> levelsDbm, int pathLossDb, int sensitivityDbm) {
  public LinkBudget {
    levelsDbm = List.copyOf(levelsDbm);
  }

  /** The link from a node to a peer; empty while its signal strength or the levels are unknown. */
  public static Optional<LinkBudget> of(Node node, NodeId peer, int assumedSensitivityDbm) {
    Report report = node.report();
    List<Integer> levels = node.capabilities().txPowersDbm();
    if (report == null || levels.isEmpty()) {
      return Optional.empty();
    }
    int full = levels.get(levels.size() - 1);
    // A stock node sends every frame at its set power; ours are measured on full-power frames.
    int measuredAt =
        node.capabilities().kind() == Capabilities.Kind.STOCK_XBEE
            ? node.confirmed().get(Knob.TX_POWER_DBM).orElse(full)
            : full;
    RadioTraits radio = node.capabilities().radio();
    int sensitivity = radio == null ? assumedSensitivityDbm : radio.sensitivityDbm();
    return rssiDbm(report, peer)
        .map(rssi -> new LinkBudget(levels, measuredAt - rssi, sensitivity));
  }

  /** The lowest level that leaves the margin, or full power if none does. */
  public int leastLevelDbm(int marginDb) {
    int needed = pathLossDb + sensitivityDbm + marginDb;
    return levelsDbm.stream()
        .filter(level -> level >= needed)
        .findFirst()
        .orElse(levelsDbm.get(levelsDbm.size() - 1));
  }

  private static Optional<Integer> rssiDbm(Report report, NodeId peer) {
    if (peer.equals(report.parent()) && report.rssiDbm() != null) {
      return Optional.of(report.rssiDbm());
    }
    return report.neighbours().stream()
        .filter(neighbour -> neighbour.id().equals(peer))
        .map(Neighbour::rssiDbm)
        .findFirst();
  }
}
