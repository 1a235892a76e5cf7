package io.dormouse.radio.sim;

import io.dormouse.config.BadInputException;
import io.dormouse.config.internal.Heap;
import io.dormouse.config.scenario.Flow;
import io.dormouse.config.scenario.Incident;
import io.dormouse.config.scenario.Scenario;
import io.dormouse.config.scenario.Selection;
import java.util.stream.Stream;

/** The heap that a run needs at worst, with a gateway in the loop. The figures are measured. */
final class HeapNeed {
  private static final long NODE_BYTES = 16_000;
  private static final long QUEUED_PACKET_BYTES = 400;
  private static final long PAIR_BYTES = 400;

  /** One node's part in one flow or incident. */
  private static final long PART_BYTES = 200;

  /** With more, a run would be too slow in any heap. */
  private static final int MOST_PAIRS = 500_000;

  private final long bytesWithoutPairs;

  /** Throws a {@link BadInputException} if the nodes do not fit, even without their links. */
  HeapNeed(Scenario scenario) {
    int nodes = scenario.topology().nodes();
    int queue = scenario.radio().upkeep().queueCapacity();
    long perNode = NODE_BYTES + queue * QUEUED_PACKET_BYTES;
    if (nodes * perNode > Heap.bytesForInput()) {
      throw Heap.refusal(
          "topology: %d nodes are more than the limit of %d, with queues of %d packets,"
              .formatted(nodes, Heap.bytesForInput() / perNode, queue));
    }
    long parts =
        Stream.concat(
                scenario.traffic().stream().map(Flow::from),
                scenario.incidents().stream().map(Incident::nodes))
            .mapToLong(selection -> size(selection, nodes))
            .sum();
    long mostParts = (Heap.bytesForInput() - nodes * perNode) / PART_BYTES;
    if (parts > mostParts) {
      throw Heap.refusal(
          "traffic and incidents name nodes %d times, which is more than the limit of %d"
              .formatted(parts, mostParts));
    }
    bytesWithoutPairs = nodes * perNode + parts * PART_BYTES;
  }

  /** Throws a {@link BadInputException} if so many pairs of nodes are too many. */
  void check(int pairs) {
    if (pairs > MOST_PAIRS) {
      throw new BadInputException(tooDense(MOST_PAIRS));
    }
    if (bytes(pairs) > Heap.bytesForInput()) {
      throw Heap.refusal(tooDense(pairs - 1) + ". That is the limit");
    }
  }

  long bytes(int pairs) {
    return bytesWithoutPairs + pairs * PAIR_BYTES;
  }

  private static String tooDense(int mostPairs) {
    return "topology: more than "
        + mostPairs
        + " pairs of nodes sense each other; use fewer nodes, spread them out or shorten carrier-sense";
  }

  private static long size(Selection selection, int nodes) {
    if (selection instanceof Selection.Listed listed) {
      return listed.nodes().size();
    }
    return selection instanceof Selection.Share some ? (long) Math.ceil(some.share() * nodes) : 1;
  }
}
