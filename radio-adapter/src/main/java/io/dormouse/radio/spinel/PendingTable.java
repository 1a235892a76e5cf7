package io.dormouse.radio.spinel;

import io.dormouse.analytics.model.NodeId;
import java.util.LinkedHashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the RCP's list of the sleepers whose polls it answers with "frame pending". While they do
 * not all fit, every poll gets that answer: it costs the others a little energy, but strands none.
 */
final class PendingTable {
  private final Set<NodeId> wanted = new LinkedHashSet<>();
  private final Set<NodeId> listed = new LinkedHashSet<>();
  private boolean full;
  private boolean matching = true;

  void set(NodeId node, boolean pending) {
    if (pending) {
      wanted.add(node);
    } else {
      wanted.remove(node);
    }
  }

  /** The radio has been brought up: its list is empty, and it goes by it. */
  void cleared() {
    listed.clear();
    full = false;
    matching = true;
  }

  /** Makes the next request that brings the radio's list nearer to ours; false if none is due. */
  boolean reconcile(RequestQueue requests, Runnable then) {
    NodeId stale = firstOutside(listed, wanted);
    if (stale != null) {
      listed.remove(stale);
      full = false;
      requests.ask(change(SpinelFrame.REMOVE, stale), reply -> then.run());
      return true;
    }
    NodeId missing = firstOutside(wanted, listed);
    if (missing != null && !full) {
      requests.ask(
          change(SpinelFrame.INSERT, missing),
          reply -> {
            full = reply.command() != SpinelFrame.INSERTED;
            if (!full) {
              listed.add(missing);
            }
            then.run();
          });
      return true;
    }
    boolean complete = missing == null;
    if (matching == complete) {
      return false;
    }
    matching = complete;
    requests.ask(SpinelFrame.set(Property.MAC_SRC_MATCH_ENABLED, matching), reply -> then.run());
    return true;
  }

  static SpinelFrame change(int command, NodeId node) {
    Property list =
        node.extended()
            ? Property.MAC_SRC_MATCH_EXTENDED_ADDRESSES
            : Property.MAC_SRC_MATCH_SHORT_ADDRESSES;
    return SpinelFrame.of(command, list, new ValueWriter().address(node));
  }

  private static @Nullable NodeId firstOutside(Set<NodeId> nodes, Set<NodeId> others) {
    return nodes.stream().filter(node -> !others.contains(node)).findFirst().orElse(null);
  }
}
