package io.dormouse.radio.field;

import io.dormouse.analytics.model.NodeId;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The hops that a frame has yet to take on its way down. Where 64-bit addresses would not fit, they
 * shrink to two-byte nicknames, which each relay looks up among its own children.
 */
record SourceRoute(List<Hop> steps) {
  static final SourceRoute NONE = new SourceRoute(List.of());

  /** Leaves room for the counters and a useful part of a command. */
  static final int MAX_BYTES = 52;

  private static final int ROOMY_BYTES = 27;
  private static final int NICKNAME_MASK = 0x1FFF;

  /**
   * Spells a path, shortening from the far end, where relays have the fewest children to remember.
   *
   * @param ambiguous whether a sibling of a node has the same nickname
   */
  static SourceRoute along(List<NodeId> path, Predicate<NodeId> ambiguous) {
    List<Hop> steps = new ArrayList<>(path.stream().map(id -> new Hop(id, 0)).toList());
    for (int i = steps.size() - 1; i >= 0 && new SourceRoute(steps).size() > ROOMY_BYTES; i--) {
      NodeId id = path.get(i);
      if (nickname(id) != 0 && !ambiguous.test(id)) {
        steps.set(i, new Hop(null, nickname(id)));
      }
    }
    return new SourceRoute(List.copyOf(steps));
  }

  /** Zero for an address that has none. */
  static int nickname(NodeId id) {
    return id.extended() ? (int) id.address() & NICKNAME_MASK : 0;
  }

  static SourceRoute read(WireReader in, int hops) {
    List<Hop> steps = new ArrayList<>();
    while (steps.size() < hops) {
      long lead = in.number();
      boolean nicknamed = lead % 2 == 1 && lead != WireWriter.EXTENDED_ADDRESS;
      steps.add(nicknamed ? new Hop(null, (int) (lead >> 1)) : new Hop(in.address(lead), 0));
    }
    return new SourceRoute(steps);
  }

  void write(WireWriter out) {
    for (Hop hop : steps) {
      if (hop.id() == null) {
        out.number((long) hop.nickname() << 1 | 1);
      } else {
        out.address(hop.id());
      }
    }
  }

  int hops() {
    return steps.size();
  }

  SourceRoute rest() {
    return new SourceRoute(steps.subList(1, steps.size()));
  }

  int size() {
    if (steps.isEmpty()) {
      return 0;
    }
    WireWriter out = new WireWriter();
    write(out);
    return out.size();
  }

  /** An address, or else a nickname. */
  record Hop(@Nullable NodeId id, int nickname) {}
}
