package io.dormouse.analytics.rule;

import io.dormouse.analytics.model.NodeId;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.OptionalInt;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** The slots of one frame, shared by links that cannot disturb each other. */
final class SlotTable {
  private final int capacity;
  private final Map<NodeId, BitSet> busy = new HashMap<>();
  private final Map<NodeId, BitSet> disturbed = new HashMap<>();

  SlotTable(int capacity) {
    this.capacity = capacity;
  }

  boolean fits(ParentLink link, int first, int slots) {
    return fits(barred(link), first, slots);
  }

  /**
   * The first run of free slots that adjoins one of either end, which saves that node a wake-up;
   * failing that, the first run.
   */
  OptionalInt find(ParentLink link, int slots) {
    BitSet barred = barred(link);
    BitSet ends = new BitSet();
    link.ends().forEach(end -> ends.or(of(busy, end)));
    IntPredicate adjoins = first -> ends.get(first + slots) || (first > 0 && ends.get(first - 1));
    int last = barred.length();
    OptionalInt adjoining =
        IntStream.rangeClosed(0, last)
            .filter(adjoins)
            .filter(first -> fits(barred, first, slots))
            .findFirst();
    return adjoining.isPresent()
        ? adjoining
        : IntStream.rangeClosed(0, last).filter(first -> fits(barred, first, slots)).findFirst();
  }

  void take(ParentLink link, int first, int slots) {
    link.ends().forEach(end -> of(busy, end).set(first, first + slots));
    link.disturbs().forEach(other -> of(disturbed, other).set(first, first + slots));
  }

  private boolean fits(BitSet barred, int first, int slots) {
    int next = barred.nextSetBit(first);
    return first + slots <= capacity && (next < 0 || next >= first + slots);
  }

  private BitSet barred(ParentLink link) {
    BitSet barred = new BitSet();
    for (NodeId end : link.ends()) {
      barred.or(of(busy, end));
      barred.or(of(disturbed, end));
    }
    link.disturbs().forEach(other -> barred.or(of(busy, other)));
    return barred;
  }

  private static BitSet of(Map<NodeId, BitSet> slots, NodeId node) {
    return slots.computeIfAbsent(node, id -> new BitSet());
  }
}
